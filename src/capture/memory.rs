//! Grows the lists that hold a capture, so that a lack of memory is an error and not a crash.

use std::hint::black_box;

/// What must stay free after a list has grown, for judging the capture and for the window.
const SPARE_BYTES: usize = 64 << 20;
/// Smaller growth is not worth the checks for spare memory.
const CHECKED_BYTES: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there is not enough free memory to read it; close other programs, or export fewer channels or a lower rate")]
pub struct OutOfMemory;

/// Makes room for `more` items.
#[inline]
pub fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if list.capacity() - list.len() >= more { Ok(()) } else { grow(list, more) }
}

#[inline]
pub fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

#[cold]
fn grow<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    let more = more.max(list.len() / 2).max(4);
    list.try_reserve_exact(more).map_err(|_| OutOfMemory)?;
    let bytes = more.saturating_mul(size_of::<T>());
    if bytes < CHECKED_BYTES {
        return Ok(());
    }
    check_address_space(SPARE_BYTES)?;
    check_available(bytes)
}

/// Whether this many more bytes could be taken. It takes none.
pub fn check_free(bytes: u64) -> Result<(), OutOfMemory> {
    let bytes = usize::try_from(bytes).map_err(|_| OutOfMemory)?;
    check_address_space(bytes)?;
    check_available(bytes)
}

fn check_address_space(bytes: usize) -> Result<(), OutOfMemory> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes).map_err(|_| OutOfMemory)?;
    // Without this, the compiler may drop an allocation that is never used.
    black_box(&trial);
    Ok(())
}

fn check_available(bytes: usize) -> Result<(), OutOfMemory> {
    match available_bytes() {
        Some(available) if available < bytes.saturating_add(SPARE_BYTES) as u64 => Err(OutOfMemory),
        _ => Ok(()),
    }
}

/// Linux grants memory that it does not have, and later kills the process that uses it. So it is asked first.
fn available_bytes() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    available_in(&std::fs::read_to_string("/proc/meminfo").ok()?)
}

fn available_in(meminfo: &str) -> Option<u64> {
    let kib = |key: &str| -> Option<u64> {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(key))?;
        value.trim().strip_suffix(" kB")?.parse().ok()
    };
    Some((kib("MemAvailable:")? + kib("SwapFree:").unwrap_or(0)) << 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_cannot_grow_is_an_error_and_keeps_its_items() {
        let mut list = vec![7_u64];
        assert_eq!(reserve(&mut list, usize::MAX / 32), Err(OutOfMemory));
        assert_eq!(push(&mut list, 8), Ok(()));
        assert_eq!(list, [7, 8]);
    }

    #[test]
    fn free_swap_counts_as_available() {
        assert_eq!(available_in("MemFree: 1 kB\nMemAvailable:    30 kB\nSwapFree:  2 kB\n"), Some(32 << 10));
        assert_eq!(available_in("MemFree: 1 kB\n"), None);
    }
}
