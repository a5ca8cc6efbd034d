//! Chooses the values of a driver's configuration for a plan. The driver's model is the one that reads boards too.

use super::fit::Fit;
use super::interface::Interface;
use super::target::{Field, Link, Target, Wait};
use crate::check::Status;
use crate::export::text::listed;
use crate::firmware::drivers::linux::BACKLIGHT_SUPPLY_ORDER;
use crate::firmware::kernel::{self, Delays};
use crate::firmware::{Configuration, Driver, Line, Pause, Schedule, Setting, Value, WaitOrigin};
use crate::panel::{Direction, Panel};
use crate::plan::Plan;
use crate::time::Time;

const IN_KERNEL_TABLE: &str = "That delay is in the kernel's table. Use the linux export to change it.";

/// A configuration whose values are still to be chosen.
#[derive(Clone)]
pub struct Blank {
    /// Its changeable values are chosen. The others stay.
    pub configuration: Configuration,
    /// As it stands in a sentence.
    pub name: &'static str,
    /// Every chosen value is a whole number of these.
    pub unit: Time,
    /// What Linux waits for this panel. A value goes below that only where a limit demands it.
    pub kernel_figures: Vec<(Setting, Time)>,
}

pub struct ChosenDelays {
    pub configuration: Configuration,
    pub cautions: Vec<String>,
    /// Says which values were raised to the kernel's figures, if any were.
    pub raised: Option<String>,
    /// The results that are worse than in the plan.
    pub misses: Vec<(String, Status)>,
}

impl Blank {
    /// The driver switches each line for which the panel has a signal.
    pub fn new(panel: &Panel, driver: Driver, name: &'static str) -> Self {
        let mut configuration = Configuration::new(driver, "");
        for line in Line::ALL {
            // Video and the PWM run whether or not the datasheet has a row for them.
            if line.signal_in(panel).is_none() && !matches!(line, Line::Video | Line::Pwm) {
                configuration.wiring.unswitched.push((line, String::new()));
            }
        }
        Self { configuration, name, unit: Time::ms(1), kernel_figures: Vec::new() }
    }

    pub fn leave_open(&mut self, settings: &[Setting]) {
        self.configuration.values.extend(settings.iter().map(|setting| Value::new(*setting, Some(Time::ZERO), "")));
    }

    /// Keeps all the values that it has so far as they are.
    pub fn keep_values(&mut self) {
        for value in &mut self.configuration.values {
            value.changeable = false;
        }
    }

    /// `pairs` gives each of this driver's settings the field of the kernel's table that does the same.
    pub fn stay_above(&mut self, delays: &Delays, pairs: &[(Setting, Setting)]) {
        self.kernel_figures.extend(pairs.iter().filter_map(|(own, field)| Some((*own, delays.get(*field)?))));
    }

    pub fn choose(&self, plan: &Plan) -> ChosenDelays {
        self.choose_with(plan, None)
    }

    /// The backlight's supply is switched by pwm-backlight, or is always on: whichever breaks fewer limits.
    pub fn choose_with_pwm_backlight(&self, plan: &Plan) -> ChosenDelays {
        let panel = plan.panel();
        let switched = self.choose(plan);
        // Without an enable of its own, a backlight would be lit for as long as it had a supply.
        let Some(supply) = Line::BacklightEnable.signal_in(panel).and(Line::BacklightSupply.signal_in(panel)) else {
            return switched;
        };
        let (name, order) = (&panel.signal(supply).name, BACKLIGHT_SUPPLY_ORDER.advice);
        let why = format!("{name} is left always on (regulator-always-on), because {order}");
        let mut blank = self.clone();
        blank.configuration.wiring.unswitched.push((Line::BacklightSupply, why.clone()));
        let mut always_on = blank.choose_with(plan, Some(&why));
        if !always_on.cautions.iter().any(|caution| caution.contains(&why)) {
            always_on.cautions.push(why);
        }
        if always_on.harm() < switched.harm() { always_on } else { switched }
    }

    fn choose_with(&self, plan: &Plan, why_always_on: Option<&str>) -> ChosenDelays {
        let fit = Fit::new(plan, self.target(plan, why_always_on));
        let mut configuration = self.configuration.clone();
        for value in configuration.values.iter_mut().filter(|value| value.changeable) {
            value.time = Some(fit.wait(value.setting.name));
        }
        let mut cautions = fit.cautions();
        let (mut raised, mut below) = (Vec::new(), Vec::new());
        let by_plan = Self { kernel_figures: Vec::new(), ..self.clone() };
        let by_plan = Fit::new(plan, by_plan.target(plan, why_always_on));
        for (setting, figure) in &self.kernel_figures {
            let (name, chosen) = (setting.name, fit.wait(setting.name));
            if chosen < *figure {
                below.push(format!("{name} is {chosen}, where Linux waits {figure}"));
            } else if by_plan.wait(name) < *figure {
                raised.push(format!("{name} from {} to {chosen}", by_plan.wait(name)));
            }
        }
        let linux = kernel::version();
        if !below.is_empty() {
            cautions.push(format!(
                "To meet the datasheet, this waits less than Linux {linux} does for this panel: {}. The kernel's \
                 figures may rest on tests with real panels, so try the shorter waits well.",
                below.join("; ")
            ));
        }
        let raised = (!raised.is_empty()).then(|| {
            format!("Linux {linux} waits longer for this panel than the plan does, so this raises {}.", listed(&raised))
        });
        let misses = fit.misses().into_iter().map(|finding| (finding.id, finding.status)).collect();
        ChosenDelays { configuration, cautions, raised, misses }
    }

    fn target(&self, plan: &Plan, why_always_on: Option<&str>) -> Target {
        let (panel, schedule) = (plan.panel(), Schedule::new(&self.configuration));
        let mut links: Vec<Link> = Vec::new();
        for (at, pause) in schedule.pauses.iter().enumerate() {
            let first_new = links.len();
            for switching in schedule.switchings.iter().filter(|switching| switching.pauses_before == at) {
                let signal = self.configuration.signal_of(switching.line, panel);
                let switch = signal.map(|signal| panel.switching_of(panel.ramp(signal, switching.direction).from));
                links.push(Link { switch, wait: Wait::Fixed(Time::ZERO, "") });
            }
            let wait = self.wait_for(pause, plan);
            match links[first_new..].last_mut() {
                Some(link) => link.wait = wait,
                None => links.push(Link { switch: None, wait }),
            }
        }
        let always_on = Line::BacklightSupply.signal_in(panel).zip(why_always_on.map(str::to_owned));
        let waits_for_output = self.configuration.driver == Driver::PanelEdp;
        Target { name: self.name, unit: self.unit, links, always_on, waits_for_output }
    }

    fn wait_for(&self, pause: &Pause, plan: &Plan) -> Wait {
        let values = match &pause.cause {
            WaitOrigin::Values(indexes) => indexes.iter().map(|at| &self.configuration.values[*at]),
            WaitOrigin::Driver(fixed) => return Wait::Fixed(fixed.time, fixed.advice),
            WaitOrigin::Hpd => return Wait::Fixed((planned_time_to_video(plan) - pause.start).max(Time::ZERO), ""),
            WaitOrigin::RestOfPrepare => return Wait::Fixed(Time::ZERO, ""),
            WaitOrigin::InUse => return Wait::InUse,
        };
        let Some(Value { setting, .. }) = values.into_iter().find(|value| value.changeable) else {
            return Wait::Fixed(pause.length, IN_KERNEL_TABLE);
        };
        let kernel_figure = self.kernel_figures.iter().find(|(own, _)| own == setting).map(|(_, figure)| *figure);
        Wait::Field(Field {
            step: Some(setting.step).filter(|step| *step > self.unit),
            // Where the longest of several values decides, the pause is as long as those that stay.
            least: kernel_figure.unwrap_or_default().max(pause.length),
            sleep: setting.sleep,
            ..Field::up_to(setting.name, setting.most)
        })
    }
}

impl ChosenDelays {
    /// Less is better.
    fn harm(&self) -> (usize, usize) {
        (self.misses.iter().filter(|(_, status)| *status > Status::Waived).count(), self.misses.len())
    }

    /// The number that is written for a setting.
    pub fn count(&self, setting: Setting) -> i64 {
        setting.count_of(self.configuration.time_of(setting))
    }
}

/// From switching the supply on to starting video, in whole milliseconds.
pub fn planned_time_to_video(plan: &Plan) -> Time {
    let on = |signal| plan.transition(signal, Direction::On).start;
    let video = Line::Video.signal_in(plan.panel()).map(|video| on(video) - on(plan.panel().supply()));
    video.unwrap_or_default().max(Time::ZERO).ceil_to(Time::ms(1))
}

/// The delays that mainline Linux has for this panel. Of several entries, the longest of each.
pub fn kernel_delays(panel: &Panel) -> Option<Delays> {
    let mut all: Vec<&Delays> = Vec::new();
    if Interface::of(panel) == Interface::Edp {
        all.extend(kernel::edid_entries_for(panel).into_iter().map(|entry| &entry.delays));
        all.extend(kernel::compatible_entry_for(panel, Driver::PanelEdp).map(|entry| &entry.delays));
    } else {
        all.extend(kernel::compatible_entry_for(panel, Driver::PanelSimple).map(|entry| &entry.delays));
    }
    Delays::longest_of(&all)
}
