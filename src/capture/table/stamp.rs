//! Wall-clock times in cells, such as `2022-06-24T18:51:08.852112100+00:00` or `18:51:08.852`.

use crate::capture::decimal::Decimal;

const SECOND: i128 = 1_000_000_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    /// Since 1970, or since midnight where the date is missing or its order is unclear.
    pub picoseconds: i128,
    /// The power of ten of the last digit, in seconds.
    pub exponent: i32,
}

impl Stamp {
    pub fn parse(cell: &[u8]) -> Option<Self> {
        let text = str::from_utf8(cell).ok().filter(|text| text.contains(':'))?;
        let dated = text.split_once(['T', 't', ' ']).filter(|(date, _)| !date.contains(':'));
        let (days, clock) = match dated {
            Some((date, clock)) => (days_since_1970(date)?, clock),
            None => (0, text),
        };
        let (clock, zone) = clock.split_at(clock.find(['Z', 'z', '+', '-', ' ']).unwrap_or(clock.len()));
        let (minutes, seconds) = clock.rsplit_once(':')?;
        let minutes = match minutes.split_once(':') {
            Some((hours, minutes)) => whole(hours)? * 60 + whole(minutes)?,
            None if dated.is_none() => whole(minutes)?,
            None => return None,
        };
        let seconds = Some(seconds).filter(|seconds| !seconds.contains(['e', 'E']))?.as_bytes();
        let seconds = Decimal::parse(seconds, b'.').or_else(|| Decimal::parse(seconds, b','))?;
        let minutes = days * 24 * 60 + minutes - zone_minutes(zone.trim())?;
        let picoseconds = i128::from(minutes) * 60 * SECOND + seconds.times_ten_to(12).rounded()?;
        Some(Self { picoseconds, exponent: seconds.exponent })
    }
}

fn whole(text: &str) -> Option<i64> {
    text.parse::<u16>().ok().map(i64::from)
}

fn zone_minutes(zone: &str) -> Option<i64> {
    if ["", "Z", "z", "UTC"].contains(&zone) {
        return Some(0);
    }
    let (sign, rest) =
        zone.strip_prefix('+').map(|rest| (1, rest)).or(zone.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) = rest.split_at_checked(2)?;
    Some(sign * (whole(hours)? * 60 + if minutes.is_empty() { 0 } else { whole(minutes.trim_start_matches(':'))? }))
}

fn days_since_1970(date: &str) -> Option<i64> {
    let mut parts = date.split(['-', '/', '.']).map(whole);
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next()??);
    if year <= 31 {
        // Day or month first: the date is passed over, so a capture that crosses midnight runs backwards.
        return Some(0);
    }
    // Years that start in March have their leap day last.
    let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_instant_reads_the_same_in_every_zone() {
        let noon = 1_709_208_000 * SECOND + SECOND / 4;
        for text in ["2024-02-29T12:00:00.25Z", "2024-02-29 17:30:00,25+05:30", "2024/03/01 01:00:00.250 +1300"] {
            assert_eq!(Stamp::parse(text.as_bytes()).map(|stamp| stamp.picoseconds), Some(noon), "{text}");
        }
    }
}
