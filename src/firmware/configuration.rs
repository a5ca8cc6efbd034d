//! How a board drives one panel: the driver, what it switches, and the values of its delays.

use std::sync::Arc;

use super::drivers::linux::{ENABLE, PANEL_EDP_FIELDS, POWERED_ON_TO_ENABLE, PREPARE_TO_ENABLE};
use super::kernel::{self, Delays};
use super::{Driver, Line, Owner, Setting};
use crate::panel::library::Library;
use crate::panel::{Panel, SignalId};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq)]
pub struct Configuration {
    pub driver: Driver,
    /// Where in the file it is: a node's path, an entry of a VBT, or the name of coreboot's settings.
    pub place: String,
    pub identity: Identity,
    pub wiring: BoardWiring,
    /// Every setting that this board has, stated or not. Any other setting does not apply to it.
    pub values: Vec<Value>,
    pub warnings: Vec<String>,
    /// What the model takes for granted, because the file does not show it.
    pub assumptions: Vec<String>,
}

/// What the file says about which panel is fitted.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    pub compatibles: Vec<String>,
    /// The maker's three letters and the product code, as an EDID has them.
    pub edid: Option<(String, u16)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct BoardWiring {
    /// The driver's lines that this board does not let it switch, each with the reason.
    pub unswitched: Vec<(Line, String)>,
    /// Lines that something else can keep on, each with the reason.
    pub shared: Vec<(Line, String)>,
    pub video_before_supply: bool,
    /// panel-edp waits a fixed time instead of watching HPD.
    pub no_hpd: bool,
    /// The most that panel-edp's `prepare_to_enable` and `powered_on_to_enable` can add to its `enable`.
    pub longest_rest_of_prepare: Option<Time>,
    /// panel-edp chooses its delays by the panel's EDID, so the file alone does not give them.
    pub delays_by_edid: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Value {
    pub setting: Setting,
    /// `None` where something outside the file decides it.
    pub time: Option<Time>,
    /// The node or the table entry that holds it.
    pub holder: String,
    /// False where it is left out, and so has its default.
    pub stated: bool,
    /// False where a new number is not all that a change needs.
    pub changeable: bool,
}

impl Value {
    /// A value that is zero where it is left out.
    pub fn new(setting: Setting, time: Option<Time>, holder: &str) -> Self {
        let stated = time.is_some();
        Self { setting, time: Some(time.unwrap_or_default()), holder: holder.to_owned(), stated, changeable: true }
    }

    pub fn unknown(setting: Setting, holder: &str) -> Self {
        // Without knowing the kernel's entry, there is no line to change in it.
        Self { time: None, changeable: setting.owner != Owner::KernelTable, ..Self::new(setting, None, holder) }
    }

    pub fn time_in_words(&self) -> String {
        match (self.time, self.stated) {
            (None, _) => "not known".to_owned(),
            (Some(time), true) => time.to_string(),
            (Some(_), false) => "not set".to_owned(),
        }
    }

    /// The setting's name, with its owner where the name alone would not find it.
    pub fn name(&self) -> String {
        match self.setting.owner {
            Owner::KernelTable | Owner::BacklightRegulator => {
                format!("{} in {}", self.setting.name, self.setting.owner.in_words())
            }
            _ => self.setting.name.to_owned(),
        }
    }
}

impl Identity {
    /// Whether the file names this panel.
    pub fn names(&self, panel: &Panel) -> bool {
        let by_edid = self.edid.as_ref().zip(panel.edid.as_ref()).is_some_and(|((maker, product), facts)| {
            *maker == facts.manufacturer && (*product == facts.product_code || facts.other_codes.contains(product))
        });
        by_edid || self.compatibles.iter().any(|compatible| kernel::compatible_names(compatible, panel))
    }

    pub fn panels_in(&self, library: &Library) -> Vec<Arc<Panel>> {
        library.entries.iter().map(|entry| entry.panel.clone()).filter(|panel| self.names(panel)).collect()
    }

    /// The compatible that names a part, as opposed to a driver such as `panel-lvds`.
    pub fn part(&self) -> Option<&str> {
        self.compatibles.iter().map(String::as_str).find(|compatible| compatible.contains(','))
    }
}

impl Configuration {
    pub fn new(driver: Driver, place: &str) -> Self {
        Self {
            driver,
            place: place.to_owned(),
            identity: Identity::default(),
            wiring: BoardWiring::default(),
            values: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    /// Such as `/panel (auo,b116xw03), driven by panel-simple`.
    pub fn in_words(&self) -> String {
        let compatible = self.identity.compatibles.first().map(|own| format!(" ({own})")).unwrap_or_default();
        format!("{}{compatible}, driven by {}", self.place, self.driver.in_words())
    }

    /// The first value of a setting. Zero if there is none, or it is not known.
    pub fn time_of(&self, setting: Setting) -> Time {
        self.values.iter().find(|value| value.setting == setting).and_then(|value| value.time).unwrap_or_default()
    }

    /// Adds the fields of an entry in one of the kernel's tables.
    pub fn add_table_entry(&mut self, fields: &[Setting], delays: &Delays, entry: &str) {
        self.values.extend(fields.iter().map(|field| Value::new(*field, delays.get(*field), entry)));
        let longest = self.time_of(PREPARE_TO_ENABLE).max(self.time_of(POWERED_ON_TO_ENABLE));
        let rest = longest - self.time_of(ENABLE);
        self.wiring.longest_rest_of_prepare = (rest > Time::ZERO).then_some(rest);
    }

    /// This configuration with the panel fitted. panel-edp's delays may depend on which panel that is.
    pub fn with_panel(&self, panel: &Panel) -> Self {
        let mut fitted = self.clone();
        if !self.wiring.delays_by_edid {
            return fitted;
        }
        fitted.values.retain(|value| value.setting.owner != Owner::KernelTable);
        let (entries, linux, name) = (kernel::edid_entries_for(panel), kernel::version(), &panel.name);
        let known_codes = panel.edid.as_ref().map_or(0, |edid| 1 + edid.other_codes.len());
        let all_alike = entries.iter().all(|entry| entry.delays == entries[0].delays) && entries.len() >= known_codes;
        let assumption = match entries.first() {
            Some(entry) if all_alike => {
                let holder = format!("a new panel_delay for {}, in place of {}", entry.name, entry.entry);
                fitted.add_table_entry(&PANEL_EDP_FIELDS, &entry.delays, &holder);
                format!("panel-edp chooses its delays by EDID. Those that Linux {linux} has for {name} are used.")
            }
            None if known_codes > 0 => {
                let holder = format!("a new panel_delay and EDP_PANEL_ENTRY for {name}");
                fitted.add_table_entry(&PANEL_EDP_FIELDS, &Delays::of_unknown_edid(), &holder);
                format!(
                    "Linux {linux} does not know the EDID of {name}, so panel-edp's delays for unknown panels are used."
                )
            }
            _ => {
                fitted.values.extend(PANEL_EDP_FIELDS.map(|field| Value::unknown(field, "panel-edp")));
                format!(
                    "panel-edp chooses its delays by EDID, and the panel file does not tell which entry of Linux \
                     {linux} that gives for {name}. Only the device tree's own delays are counted on. Add `edid` with \
                     your panel's code to the panel file."
                )
            }
        };
        fitted.wiring.delays_by_edid = false;
        fitted.assumptions.push(assumption);
        fitted
    }

    pub fn switches(&self, line: Line) -> bool {
        self.wiring.unswitched.iter().all(|(other, _)| *other != line)
    }

    /// The signal that a line switches on this board.
    pub fn signal_of(&self, line: Line, panel: &Panel) -> Option<SignalId> {
        if !self.switches(line) {
            return None;
        }
        // A datasheet that has only "backlight" means the light. Without an enable, the next line inwards gives that.
        let is_only_light = [Line::Pwm, Line::BacklightSupply].iter().all(|other| other.signal_in(panel).is_none());
        let light =
            [Line::BacklightEnable, Line::BacklightSupply, Line::Pwm].into_iter().find(|own| self.switches(*own));
        if is_only_light && light == Some(line) {
            Line::BacklightEnable.signal_in(panel)
        } else {
            line.signal_in(panel)
        }
    }
}
