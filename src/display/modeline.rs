//! Reads a modeline as X11, `xrandr`, `cvt` and the Linux kernel's log print it.

use std::str::FromStr;

use crate::panel::Mode;

const EXAMPLE: &str = "\"1366x768\" 69.3 1366 1404 1426 1436 768 771 777 803 -hsync -vsync";
const DRM_POSITIVE_HSYNC: u32 = 0x1;
const DRM_POSITIVE_VSYNC: u32 = 0x4;
const DRM_INTERLACE_OR_DOUBLE_SCAN: u32 = 0x30;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ModelineError {
    #[error("a modeline has a clock in MHz and eight counts, such as {EXAMPLE}")]
    NoModeline,
    #[error("this holds several modelines; paste one")]
    Several,
    #[error("a panel takes neither an interlaced nor a double-scanned mode")]
    Interlaced,
    #[error("the {axis} counts must be whole and must rise: active, start of sync, end of sync, total")]
    CountsDoNotRise { axis: &'static str },
    #[error("{0}")]
    OutOfRange(String),
}

impl FromStr for Mode {
    type Err = ModelineError;

    fn from_str(text: &str) -> Result<Self, ModelineError> {
        let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
        let text = lines.collect::<Vec<_>>().join(" ").to_lowercase().replace('−', "-");
        let words: Vec<&str> = text.split_whitespace().collect();
        let number = |word: &str| word.replace(',', ".").parse::<f64>().ok().filter(|n| n.is_finite());
        let runs = words.split(|word| number(word).is_none()).filter(|run| run.len() >= 9);
        let numbers: Vec<Vec<f64>> = runs.map(|run| run.iter().filter_map(|word| number(word)).collect()).collect();
        // The kernel puts the frame rate first, gives the clock in kHz, and ends with its flags in hex.
        let (clock_khz, marks, flags) = match numbers.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [[mhz, marks @ ..]] if marks.len() == 8 => (mhz * 1000.0, marks, 0),
            [[_, khz, marks @ ..]] if marks.len() == 8 && *khz >= 1000.0 && marks[0] < *khz => {
                let hex = words.iter().rev().find_map(|word| u32::from_str_radix(word.strip_prefix("0x")?, 16).ok());
                (*khz, marks, hex.unwrap_or(0))
            }
            [_, _, ..] => return Err(ModelineError::Several),
            _ => return Err(ModelineError::NoModeline),
        };
        let has = |word: &str| words.contains(&word);
        if has("interlace") || has("doublescan") || flags & DRM_INTERLACE_OR_DOUBLE_SCAN != 0 {
            return Err(ModelineError::Interlaced);
        }
        Self {
            hsync_positive: has("+hsync") || flags & DRM_POSITIVE_HSYNC != 0,
            vsync_positive: has("+vsync") || flags & DRM_POSITIVE_VSYNC != 0,
            ..Self::new(clock_khz.round() as u32, parts(&marks[..4], "horizontal")?, parts(&marks[4..], "vertical")?)
        }
        .checked()
        .map_err(|cause| ModelineError::OutOfRange(cause.to_string()))
    }
}

/// The lengths between a modeline's four marks.
fn parts(marks: &[f64], axis: &'static str) -> Result<[u32; 4], ModelineError> {
    if !marks.is_sorted() || marks.iter().any(|mark| mark.fract() != 0.0 || *mark < 0.0) {
        return Err(ModelineError::CountsDoNotRise { axis });
    }
    Ok([0, 1, 2, 3].map(|at| (marks[at] - if at == 0 { 0.0 } else { marks[at - 1] }) as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tools_spelling_gives_the_same_mode() {
        let mode = Mode { vsync_positive: true, ..Mode::new(71_250, [1280, 48, 32, 80], [800, 3, 6, 14]) };
        for text in [
            mode.modeline().as_str(),
            "# 1280x800 60 Hz\nModeline \"1280x800_60.00\"   71.25  1280 1328 1360 1440  800 803 809 823 -HSync +VSync",
            "xrandr --newmode wide 71,25 1280 1328 1360 1440 800 803 809 823 +vsync",
            "[  5.1] (II) Modeline \"1280x800\"x60.1 71.25 1280 1328 1360 1440 800 803 809 823 -hsync +vsync (49.5 kHz)",
            "[drm] Modeline \"1280x800\": 60 71250 1280 1328 1360 1440 800 803 809 823 0x48 0x6",
        ] {
            assert_eq!(text.parse(), Ok(mode), "{text}");
        }
    }

    #[test]
    fn a_wrong_modeline_says_why() {
        for (text, cause) in [
            ("71.25 1280 1328 1360 1440 800 803 809", "eight counts"),
            ("71.25 1280 48 32 80 800 3 6 14", "must rise"),
            ("71.25 1280 1328 1360 1440 800 803 809 823 Interlace", "interlaced"),
            ("0 1280 1328 1360 1440 800 803 809 823", "clock"),
        ] {
            assert!(text.parse::<Mode>().unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
