//! What the two Linux targets share: pwm-backlight, the kernel's sleeps, and a panel's names and video data.

use super::fit::Fit;
use super::target::{Field, Link, Target, Wait, signal_for};
use crate::check::Status;
use crate::display::timing;
use crate::export::ExportNotes;
use crate::export::text::{listed, slug};
use crate::panel::Direction::{Off, On};
use crate::panel::{Direction, Panel, Role, SignalId};
use crate::plan::Plan;
use crate::time::Time;

pub const UNIT: Time = Time::ms(1);
/// Fits 32 bits, even in microseconds.
pub const LONGEST: Time = Time::ms(4_000_000);

pub const STARTUP: Field = Field::up_to("startup-delay-us", LONGEST);
pub const POST_PWM: Field = Field::up_to("post-pwm-on-delay-ms", LONGEST);
pub const PWM_OFF: Field = Field::up_to("pwm-off-delay-ms", LONGEST);

const SUPPLY_ORDER: &str = "pwm-backlight starts the PWM before it switches its supply on, and stops it after it has \
     switched the supply off. To keep the planned order, switch that supply in hardware or in a driver of your own, \
     such as with the c format.";

/// The waits of a panel driver, each after the switching that it is named for.
pub struct Driver {
    pub name: &'static str,
    pub supply_on: Wait,
    pub enable_on: Wait,
    pub video_on: Wait,
    pub pwm_off: Wait,
    pub video_off: Wait,
    pub enable_off: Wait,
    pub supply_off: Wait,
    /// Whether pwm-backlight's own two delays are of use.
    pub backlight_delays: bool,
}

/// The driver with pwm-backlight. The backlight's supply is switched by that, or always on: whichever breaks less.
pub fn fit<'a>(plan: &'a Plan, driver: &Driver, notes: &mut ExportNotes) -> Fit<'a> {
    let panel = plan.panel();
    let switched = Fit::new(plan, driver.target(panel, None));
    // Without an enable of its own, a backlight would be lit for as long as it had a supply.
    let supply = signal_for(panel, Role::Backlight).and(signal_for(panel, Role::BacklightSupply));
    let always_on = supply.map(|supply| {
        let name = &panel.signal(supply).name;
        let why = format!("{name} is left always on (regulator-always-on), because {SUPPLY_ORDER}");
        Fit::new(plan, driver.target(panel, Some((supply, why))))
    });
    let harm = |fit: &Fit| {
        let misses = fit.misses();
        (misses.iter().filter(|finding| finding.status > Status::Waived).count(), misses.len())
    };
    let fit = always_on.filter(|always_on| harm(always_on) < harm(&switched)).unwrap_or(switched);
    let mut cautions = fit.cautions();
    if let Some((_, why)) = &fit.target.always_on
        && !cautions.iter().any(|caution| caution.contains(why))
    {
        cautions.push(why.clone());
    }
    notes.cautions.extend(cautions);
    fit
}

impl Driver {
    fn target(&self, panel: &Panel, always_on: Option<(SignalId, String)>) -> Target {
        let link = |role, direction, wait| Link::new(panel, role, direction, wait);
        let switches_supply = always_on.is_none() && signal_for(panel, Role::BacklightSupply).is_some();
        let backlight_supply = |direction: Direction, wait| Link {
            switch: link(Role::BacklightSupply, direction, wait).switch.filter(|_| switches_supply),
            wait,
        };
        let why = if switches_supply { SUPPLY_ORDER } else { "" };
        let at_once = Wait::Fixed(Time::ZERO, why);
        let delay = |field| if self.backlight_delays { Wait::Field(field) } else { Wait::Fixed(Time::ZERO, "") };
        let links = vec![
            link(Role::Supply, On, self.supply_on),
            link(Role::Enable, On, self.enable_on),
            link(Role::Video, On, self.video_on),
            link(Role::Dimming, On, at_once),
            backlight_supply(On, delay(POST_PWM)),
            link(Role::Backlight, On, Wait::InUse),
            link(Role::Backlight, Off, delay(PWM_OFF)),
            backlight_supply(Off, at_once),
            link(Role::Dimming, Off, self.pwm_off),
            link(Role::Video, Off, self.video_off),
            link(Role::Enable, Off, self.enable_off),
            link(Role::Supply, Off, self.supply_off),
        ];
        Target { name: self.name, unit: UNIT, links, always_on, longest: Some(longest_sleep) }
    }
}

/// `msleep` rounds up to whole ticks, and the timer wheel adds a slot that grows eightfold with each level.
fn longest_sleep(asked: Time) -> Time {
    let at = |tick: Time| {
        let ticks = asked.ceil_to(tick);
        let slot = (0..6).map(|level| tick * 8_i64.pow(level)).find(|slot| ticks < *slot * 63);
        ticks + slot.unwrap_or(ticks / 8)
    };
    if asked > Time::ZERO { [1, 4, 10].map(Time::ms).map(at).into_iter().fold(asked, Time::max) } else { asked }
}

/// Such as `auo,b140xw03-v2`.
pub fn compatible(panel: &Panel) -> String {
    let maker = slug(&panel.maker, "-");
    let vendor = maker.split('-').next().filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()));
    format!("{},{}", vendor.unwrap_or("vendor"), slug(&panel.id, "-"))
}

/// In whole millimetres.
pub fn size_mm(panel: &Panel) -> Option<(u32, u32)> {
    let exact = panel.pixels.and_then(|pixels| pixels.size_mm()).map(|(x, y)| (x.round() as u32, y.round() as u32));
    exact.or(panel.edid.as_ref().and_then(|edid| edid.size_mm).map(|(x, y)| (x.into(), y.into())))
}

/// Says what is wrong with the video mode, and what the panel file lacks. `fields` are the target's names for the
/// mode, the size and the mapping.
pub fn video_cautions(plan: &Plan, fields: [&str; 3]) -> impl Iterator<Item = String> {
    let rows = plan.mode_in_force().map(|mode| timing::check(plan.panel(), mode)).unwrap_or_default();
    let outside = rows.iter().filter(|row| row.fit == timing::Fit::Outside);
    let misses: Vec<String> = outside
        .map(|row| format!("{} is {} {}, {}", row.name, timing::figure(row.value), row.unit, row.remark))
        .collect();
    let wrong = (!misses.is_empty()).then(|| {
        format!(
            "The video mode is outside the datasheet's table. {}. Check it, or give the plan another.",
            misses.join(". ")
        )
    });
    wrong.into_iter().chain(missing_video(plan, fields))
}

fn missing_video(plan: &Plan, fields: [&str; 3]) -> Option<String> {
    let panel = plan.panel();
    let known = [plan.mode_in_force().is_some(), size_mm(panel).is_some(), panel.lvds_mapping().is_some()];
    let facts = ["video mode", "size", "LVDS mapping"].into_iter().zip(fields).zip(known);
    let (facts, fields): (Vec<&str>, Vec<&str>) = facts.filter(|(_, known)| !known).map(|(fact, _)| fact).unzip();
    (!facts.is_empty()).then(|| {
        format!(
            "The panel file lacks the {}, so this is not complete. Fill in {} from the datasheet, or add `video` and \
             `pixels` to the panel file.",
            listed(&facts),
            listed(&fields)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sleep_runs_as_long_as_the_slowest_timer_makes_it() {
        let longest = [0, 1, 10, 50, 180, 200, 500].map(|ms| longest_sleep(Time::ms(ms)));
        assert_eq!(longest, [0, 20, 20, 60, 190, 210, 532].map(Time::ms));
    }
}
