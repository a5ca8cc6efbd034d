//! A delay that firmware reads from somewhere: a property, a field of a table, or a register.

use crate::time::Time;

/// From this length on, a regulator waits with `msleep`. Below it, the wait is exact to about 0.1 ms.
const REGULATOR_SLEEPS_FROM: Time = Time::ms(20);
/// The ticks of Linux's timer at HZ = 1000, 250 and 100.
const TIMER_TICKS: [Time; 3] = [Time::ms(1), Time::ms(4), Time::ms(10)];
/// Each level of the timer wheel holds this many slots, and its slots are eight times longer than the last level's.
const SLOTS_IN_A_LEVEL: i64 = 63;
const TIMER_LEVELS: u32 = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Setting {
    pub name: &'static str,
    pub owner: Owner,
    /// What one count of the stored number is worth.
    pub unit: Time,
    /// The wait is a multiple of this. It is the unit, unless the driver rounds the number up.
    pub step: Time,
    /// The stored number that means no wait.
    pub zero: i64,
    pub most: Time,
    pub sleep: Sleep,
}

/// Where a setting is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// A C table in the kernel, so a change needs a new kernel.
    KernelTable,
    PanelNode,
    PanelRegulator,
    BacklightNode,
    BacklightRegulator,
    /// `register "name" = "value"` in `devicetree.cb`.
    CorebootRegister,
    /// A member of coreboot's `panel_cfg`.
    CorebootPanelCfg,
    Vbt,
}

/// How the wait is made, which decides how much too long it can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sleep {
    /// A hardware counter, or a precise timer.
    Exact,
    Msleep,
    Regulator,
}

impl Setting {
    /// The longest delay that is read or written. It fits 32 bits, even in microseconds.
    pub const LONGEST: Time = Time::ms(4_000_000);

    pub const fn new(name: &'static str, owner: Owner, unit: Time, sleep: Sleep) -> Self {
        Self { name, owner, unit, step: unit, zero: 0, most: Self::LONGEST, sleep }
    }

    /// The number that is stored for this wait, which must be a whole number of units.
    pub fn count_of(self, time: Time) -> i64 {
        time.as_ps() / self.unit.as_ps() + self.zero
    }

    /// The wait that a stored number means. `None` if it is longer than the setting can be.
    pub fn time_of(self, count: u32) -> Option<Time> {
        let units = (i64::from(count) - self.zero).max(0);
        self.unit.as_ps().checked_mul(units).filter(|ps| *ps <= self.most.as_ps()).map(Time::ps)
    }
}

impl Sleep {
    /// The longest that a wait can really take, not counting a busy system.
    pub fn longest(self, asked: Time) -> Time {
        match self {
            Self::Exact => asked,
            Self::Regulator if asked < REGULATOR_SLEEPS_FROM => asked,
            Self::Msleep | Self::Regulator => longest_msleep(asked),
        }
    }
}

impl Owner {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::KernelTable => "the kernel's table",
            Self::PanelNode => "the panel's node",
            Self::PanelRegulator => "the panel's regulator",
            Self::BacklightNode => "the backlight's node",
            Self::BacklightRegulator => "the backlight's regulator",
            Self::CorebootRegister | Self::CorebootPanelCfg => "devicetree.cb",
            Self::Vbt => "the VBT",
        }
    }
}

/// `msleep` rounds up to whole ticks, and the timer wheel then adds up to one slot.
fn longest_msleep(asked: Time) -> Time {
    if asked == Time::ZERO {
        return asked;
    }
    let mut longest = asked;
    for tick in TIMER_TICKS {
        let rounded = asked.ceil_to(tick);
        let mut slots = (0..TIMER_LEVELS).map(|level| tick * 8_i64.pow(level));
        let slot = slots.find(|slot| rounded < *slot * SLOTS_IN_A_LEVEL).unwrap_or(rounded / 8);
        longest = longest.max(rounded + slot);
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sleep_runs_as_long_as_the_slowest_timer_makes_it() {
        let longest = [0, 1, 10, 50, 180, 200, 500].map(|ms| Sleep::Msleep.longest(Time::ms(ms)));
        assert_eq!(longest, [0, 20, 20, 60, 190, 210, 532].map(Time::ms));
    }

    #[test]
    fn a_regulator_oversleeps_only_from_20_ms() {
        assert_eq!([1, 19, 20].map(|ms| Sleep::Regulator.longest(Time::ms(ms))), [1, 19, 30].map(Time::ms));
    }
}
