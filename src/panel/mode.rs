//! A video mode, counted in pixels and lines whatever the link's channels, and its modeline.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::store::is_default;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mode {
    /// The pixel clock of all channels together.
    pub clock_khz: u32,
    pub hactive: u32,
    pub hfront: u32,
    pub hsync: u32,
    pub hback: u32,
    pub vactive: u32,
    pub vfront: u32,
    pub vsync: u32,
    pub vback: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub hsync_positive: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub vsync_positive: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum ModeError {
    #[error("a mode's clock is from 1 kHz to {} MHz", Mode::MOST_KHZ / 1000)]
    Clock,
    #[error("a mode needs an active area, and each of its parts is at most {}", Mode::MOST_COUNT)]
    Size,
}

impl Mode {
    pub const MOST_KHZ: u32 = 10_000_000;
    /// Of each part of a line or a frame.
    pub const MOST_COUNT: u32 = 16_384;

    /// `horizontal` and `vertical` are the active part, front porch, sync and back porch. The syncs are negative.
    pub fn new(clock_khz: u32, horizontal: [u32; 4], vertical: [u32; 4]) -> Self {
        let ([hactive, hfront, hsync, hback], [vactive, vfront, vsync, vback]) = (horizontal, vertical);
        let (hsync_positive, vsync_positive) = (false, false);
        Self { clock_khz, hactive, hfront, hsync, hback, vactive, vfront, vsync, vback, hsync_positive, vsync_positive }
    }

    pub fn checked(self) -> Result<Self, ModeError> {
        if !(1..=Self::MOST_KHZ).contains(&self.clock_khz) {
            return Err(ModeError::Clock);
        }
        let too_long = [self.horizontal(), self.vertical()].as_flattened().iter().any(|n| *n > Self::MOST_COUNT);
        if self.hactive == 0 || self.vactive == 0 || too_long {
            return Err(ModeError::Size);
        }
        Ok(self)
    }

    /// The active part, front porch, sync and back porch of a line.
    pub fn horizontal(self) -> [u32; 4] {
        [self.hactive, self.hfront, self.hsync, self.hback]
    }

    pub fn vertical(self) -> [u32; 4] {
        [self.vactive, self.vfront, self.vsync, self.vback]
    }

    pub fn htotal(self) -> u32 {
        self.horizontal().into_iter().fold(0, u32::saturating_add)
    }

    pub fn vtotal(self) -> u32 {
        self.vertical().into_iter().fold(0, u32::saturating_add)
    }

    pub fn clock_mhz(self) -> f64 {
        f64::from(self.clock_khz) / 1000.0
    }

    pub fn line_khz(self) -> f64 {
        f64::from(self.clock_khz) / f64::from(self.htotal().max(1))
    }

    pub fn frame_hz(self) -> f64 {
        self.line_khz() * 1000.0 / f64::from(self.vtotal().max(1))
    }

    /// As X11 and `xrandr --newmode` take it.
    pub fn modeline(self) -> String {
        let marks = |[active, front, sync, back]: [u32; 4]| {
            format!("{active} {} {} {}", active + front, active + front + sync, active + front + sync + back)
        };
        let sign = |positive| if positive { '+' } else { '-' };
        format!(
            "Modeline \"{}x{}\" {} {} {} {}hsync {}vsync",
            self.hactive,
            self.vactive,
            self.clock_mhz(),
            marks(self.horizontal()),
            marks(self.vertical()),
            sign(self.hsync_positive),
            sign(self.vsync_positive)
        )
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {} at {:.2} Hz, {} MHz", self.hactive, self.vactive, self.frame_hz(), self.clock_mhz())
    }
}
