//! What mainline Linux knows of each panel. Most of a board's delays are in these tables, not in its device tree.
//!
//! `tools/kernel_panels.py` writes the data file from a kernel's source.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::{Driver, Setting};
use crate::panel::Panel;
use crate::time::Time;

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    ron::from_str(include_str!("kernel_panels.ron")).expect("the file is built in, and a test reads it")
});

#[derive(Deserialize)]
struct Tables {
    version: String,
    by_compatible: Vec<CompatibleEntry>,
    by_edid: Vec<EdidEntry>,
    /// Each compatible of a driver that has no model here, with that driver's name.
    other_drivers: Vec<(String, String)>,
}

#[derive(Debug, Deserialize)]
pub struct CompatibleEntry {
    pub compatible: String,
    driver: TableDriver,
    /// The name of its `panel_desc`.
    pub entry: String,
    pub delays: Delays,
    /// Its `panel_desc` is part of a `panel_desc_dsi`.
    #[serde(default)]
    pub dsi: bool,
    #[serde(default)]
    pub size_mm: Option<(u32, u32)>,
    /// Its other fields, each with its value in C.
    pub fields: Vec<(String, String)>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
enum TableDriver {
    PanelSimple,
    PanelEdp,
}

#[derive(Debug, Deserialize)]
pub struct EdidEntry {
    pub maker: String,
    pub product: u16,
    pub name: String,
    /// The name of its `panel_delay`, which other panels share.
    pub entry: String,
    pub delays: Delays,
    /// The name of a mode that replaces the EDID's own.
    #[serde(default)]
    pub mode: Option<String>,
}

/// Milliseconds, by the name of the field.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct Delays(BTreeMap<String, u32>);

impl Delays {
    /// What panel-edp uses for an EDID that is not in its table.
    pub fn of_unknown_edid() -> Self {
        Self(BTreeMap::from([("unprepare".to_owned(), 2000), ("enable".to_owned(), 200)]))
    }

    /// `None` of an empty list.
    pub fn longest_of(all: &[&Self]) -> Option<Self> {
        let mut longest = Self::default();
        for (name, ms) in all.iter().flat_map(|delays| &delays.0) {
            let own = longest.0.entry(name.clone()).or_default();
            *own = (*own).max(*ms);
        }
        (!all.is_empty()).then_some(longest)
    }

    pub fn get(&self, setting: Setting) -> Option<Time> {
        self.0.get(setting.name).map(|ms| Time::ms(i64::from(*ms)))
    }
}

impl CompatibleEntry {
    pub fn driver(&self) -> Driver {
        match self.driver {
            TableDriver::PanelSimple => Driver::PanelSimple,
            TableDriver::PanelEdp => Driver::PanelEdp,
        }
    }
}

/// Such as `6.12.121`.
pub fn version() -> &'static str {
    &TABLES.version
}

pub fn by_compatible(compatible: &str) -> Option<&'static CompatibleEntry> {
    TABLES.by_compatible.iter().find(|entry| entry.compatible == compatible)
}

/// The name of the driver for this compatible, if it is one that has no model here.
pub fn other_driver(compatible: &str) -> Option<&'static str> {
    TABLES.other_drivers.iter().find(|(own, _)| own == compatible).map(|(_, driver)| driver.as_str())
}

/// The entry of this driver whose compatible names the panel.
pub fn compatible_entry_for(panel: &Panel, driver: Driver) -> Option<&'static CompatibleEntry> {
    let entries = TABLES.by_compatible.iter().filter(|entry| entry.driver() == driver);
    entries.filter(|entry| compatible_names(&entry.compatible, panel)).max_by_key(|entry| entry.compatible.len())
}

/// panel-edp's entries for the panel: by its EDID codes if the panel file has them, and otherwise by its name.
pub fn edid_entries_for(panel: &Panel) -> Vec<&'static EdidEntry> {
    let is_match = |entry: &&EdidEntry| match &panel.edid {
        Some(edid) => {
            let has_code = edid.product_code == entry.product || edid.other_codes.contains(&entry.product);
            edid.manufacturer == entry.maker && has_code
        }
        None => letters_and_digits(&entry.name) == letters_and_digits(&panel.name),
    };
    TABLES.by_edid.iter().filter(is_match).collect()
}

/// Whether the model in a compatible is this panel, or this panel without its version: `auo,b116xw03` names
/// `b116xw03-v0`. The vendor is left out, because makers have merged and changed their names.
pub fn compatible_names(compatible: &str, panel: &Panel) -> bool {
    let Some((_, model)) = compatible.split_once(',') else { return false };
    let (model, id) = (model.to_ascii_lowercase(), panel.id.to_ascii_lowercase());
    letters_and_digits(&model) == letters_and_digits(&id) || id.starts_with(&format!("{model}-"))
}

fn letters_and_digits(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::firmware::drivers::linux::{DISABLE, ENABLE, PANEL_EDP_FIELDS, PANEL_SIMPLE_FIELDS};
    use crate::panel::library::built_in;

    #[test]
    fn every_delay_in_the_data_file_is_one_that_its_driver_models() {
        let is_modelled = |delays: &Delays, fields: &[Setting]| {
            delays.0.keys().all(|name| fields.iter().any(|field| field.name == name))
        };
        for entry in &TABLES.by_compatible {
            let is_edp = entry.driver() == Driver::PanelEdp;
            let fields: &[Setting] = if is_edp { &PANEL_EDP_FIELDS } else { &PANEL_SIMPLE_FIELDS };
            assert!(is_modelled(&entry.delays, fields), "{entry:?}");
        }
        assert!(TABLES.by_edid.len() > 100);
        assert!(TABLES.by_edid.iter().all(|entry| is_modelled(&entry.delays, &PANEL_EDP_FIELDS)));
    }

    #[test]
    fn a_panel_is_found_by_compatible_or_by_the_name_in_its_edid() {
        let lvds = compatible_entry_for(&built_in("b116xw03-v0"), Driver::PanelSimple).unwrap();
        assert_eq!((lvds.compatible.as_str(), lvds.delays.get(ENABLE)), ("auo,b116xw03", Some(Time::ms(200))));
        assert!(compatible_entry_for(&built_in("b101aw06-v4"), Driver::PanelSimple).is_none());
        let edp = edid_entries_for(&built_in("n116bge-ea2"));
        assert_eq!([ENABLE, DISABLE].map(|field| edp[0].delays.get(field)), [80, 50].map(|ms| Some(Time::ms(ms))));
    }
}
