//! Tells who wrote a table, and applies what must be known about that instrument: where its names, units, time base
//! and segments are.

use super::first_lines::FirstLines;
use super::labels::Heading;
use super::metadata::Metadata;
use crate::capture::table::cells::is_step_line;
use crate::capture::table::layout::SegmentStart;
use crate::capture::table::units::{ColumnUnit, Label, normalised};
use crate::capture::table::vendor::Vendor;

/// The columns of Vivado that come before the probes. The second counts the samples of a window.
const VIVADO_OWN_COLUMNS: usize = 3;
const VIVADO_SAMPLE_COLUMN: usize = 1;

pub struct Instrument {
    pub vendor: Vendor,
    pub metadata: Metadata,
    /// The lines above the data, with commas between their cells.
    header_lines: Vec<String>,
}

impl Instrument {
    pub fn recognise(lines: &FirstLines, first_data: usize, heading: &Heading, metadata: Metadata) -> Self {
        let header_lines: Vec<String> = (0..first_data).map(|line| lines.texts(line).join(",")).collect();
        let vendor = if lines.is_tektronix_tds { Vendor::Tektronix } else { vendor_of(&header_lines, &heading.names) };
        Self { vendor, metadata, header_lines }
    }

    /// The time of sample 0, in seconds.
    pub fn start(&self) -> Option<f64> {
        const RTH_DIVISIONS: f64 = 10.0;
        let number = |key| self.metadata.number(key, 0);
        match self.vendor {
            Vendor::GwInstek => {
                Some(number("horizontalposition")? - number("memorylength")? / 2.0 * number("samplingperiod")?)
            }
            Vendor::RohdeSchwarzRth => {
                let screen = RTH_DIVISIONS * number("horizontalscale")?;
                Some(number("horizontalposition")? - screen * number("referencepoint")? / 100.0)
            }
            _ => self.metadata.start(),
        }
    }

    /// For a column of [`ColumnUnit::Counts`]. The scale that GW Instek states includes the probe, and count 0 is ground.
    pub fn volts_per_count(&self, column: usize) -> Option<f64> {
        const COUNTS_A_DIVISION: f64 = 25.0;
        Some(self.metadata.number("verticalscale", column)? / COUNTS_A_DIVISION).filter(|volts| volts.is_normal())
    }

    pub fn segment_start(&self) -> Option<SegmentStart> {
        match self.vendor {
            _ if self.header_lines.iter().any(|line| is_step_line(line.as_bytes())) => Some(SegmentStart::StepLine),
            Vendor::Vivado => Some(SegmentStart::ZeroIn(VIVADO_SAMPLE_COLUMN)),
            // "Segments,20,SegmentSize,502"
            Vendor::LeCroy if self.metadata.number("segments", 0)? > 1.0 => {
                Some(SegmentStart::EveryRows((self.metadata.number("segments", 2)? as u64).max(1)))
            }
            Vendor::Tektronix if self.metadata.number("fastframecount", 0)? > 1.0 => {
                Some(SegmentStart::EveryRows((self.metadata.number("recordlength", 0)? as u64).max(1)))
            }
            _ => None,
        }
    }

    pub fn mend_labels(&self, heading: &mut Heading) {
        let labels = &mut heading.labels;
        match self.vendor {
            Vendor::GwInstek => self.label_gw_instek(labels),
            Vendor::Hantek => {
                if let Some(first) = labels.first_mut() {
                    first.name = "Time".to_owned();
                }
            }
            // "Ampl" names no channel, but the file's name does.
            Vendor::LeCroy => {
                for label in labels.iter_mut().filter(|label| label.name == "Ampl") {
                    label.name.clear();
                }
            }
            // "CH1_Voltage", which some firmware spells "CH1_coltage".
            Vendor::Owon => {
                for label in labels.iter_mut().filter(|label| label.name.ends_with("oltage")) {
                    label.name.truncate(label.name.rfind('_').unwrap_or(label.name.len()));
                }
            }
            Vendor::RohdeSchwarzRth => self.apply_units_above("verticalunit", labels),
            Vendor::Siglent => self.apply_units_above("verticalunits", labels),
            Vendor::SignalTap => self.skip_signal_tap_groups(labels),
            Vendor::Sigrok => self.name_from_sigrok_comment(labels),
            Vendor::Spice => label_spice(labels, &heading.names),
            Vendor::Tektronix => {
                self.apply_units_above("verticalunits", labels);
                self.apply_tektronix_names(labels);
            }
            Vendor::Vivado => label_vivado(labels, &heading.units),
            _ => {}
        }
        // Tektronix adds such a column beside each channel. It swings between low and high on every row.
        for label in labels.iter_mut().filter(|label| is_peak_column(label)) {
            label.unit = Some(ColumnUnit::NotASignal);
        }
    }

    /// For a row of the header that has a cell above each channel.
    fn apply_units_above(&self, key: &str, labels: &mut [Label]) {
        for (label, text) in labels.iter_mut().skip(1).zip(self.metadata.values(key)) {
            // Siglent writes "CH1:V".
            label.unit = label.unit.or(text.rsplit(':').next().and_then(ColumnUnit::named));
        }
    }

    fn apply_tektronix_names(&self, labels: &mut [Label]) {
        for key in ["label", "labels"] {
            for (label, name) in labels.iter_mut().skip(1).zip(self.metadata.values(key)) {
                if !name.is_empty() && !label.name.is_empty() && !is_peak_column(label) {
                    label.name.clone_from(name);
                }
            }
        }
    }

    /// Each channel has two columns, in the header too. They hold a time and volts, or a count and nothing.
    fn label_gw_instek(&self, labels: &mut Vec<Label>) {
        let has_times = self.metadata.value("mode").is_some_and(|mode| normalised(mode) == "detail");
        let width = labels.len();
        labels.clear();
        for column in (0..width).step_by(2) {
            let value = |key: &str| self.metadata.values(key).get(column).filter(|value| !value.is_empty());
            let name = value("label").or(value("source")).cloned().unwrap_or_default();
            let is_volts =
                value("verticalunits").is_none_or(|unit| ColumnUnit::named(unit) == Some(ColumnUnit::Volts(0)));
            if has_times {
                labels.push(Label { name: "Time".to_owned(), unit: Some(ColumnUnit::Seconds(0)) });
                labels
                    .push(Label { name, unit: Some(if is_volts { ColumnUnit::Volts(0) } else { ColumnUnit::Other }) });
            } else {
                labels.push(Label { name, unit: Some(ColumnUnit::Counts { is_volts }) });
                labels.push(Label::default());
            }
        }
        labels.truncate(width);
    }

    /// Each bit of a group has its own column, so the group's column adds nothing.
    fn skip_signal_tap_groups(&self, labels: &mut [Label]) {
        for (group, _) in self.header_lines.iter().filter_map(|line| line.split_once('=')) {
            for label in labels.iter_mut().filter(|label| label.name == group.trim()) {
                label.unit = Some(ColumnUnit::NotASignal);
            }
        }
    }

    /// The names may be only in a comment, and belong to the last columns.
    fn name_from_sigrok_comment(&self, labels: &mut [Label]) {
        if labels.iter().skip(1).any(Label::is_time) {
            return;
        }
        let comment = self.header_lines.iter().find(|line| normalised(line).starts_with("channels"));
        let names = comment.and_then(|line| line.split_once("):")).map_or("", |(_, names)| names);
        let names: Vec<_> = names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
        let Some(time_columns @ (0 | 1)) = labels.len().checked_sub(names.len()) else { return };
        for (label, name) in labels[time_columns..].iter_mut().zip(names).filter(|(label, _)| label.name.is_empty()) {
            label.name = name.to_owned();
        }
        if time_columns == 1 && labels[0].name.is_empty() {
            labels[0].name = "Time".to_owned();
        }
    }
}

fn is_peak_column(label: &Label) -> bool {
    normalised(&label.name).ends_with("peakdetect")
}

fn is_spice_voltage(name: &str) -> bool {
    name.starts_with("V(") || name.starts_with("v(")
}

/// The brackets of `V(a)` hold a node, not a unit. Currents are left out.
fn label_spice(labels: &mut [Label], names: &[String]) {
    for (label, name) in labels.iter_mut().zip(names) {
        if is_spice_voltage(name) {
            *label = Label { name: name.clone(), unit: Some(ColumnUnit::Volts(0)) };
        } else if name.starts_with(['I', 'i']) && name.find('(').is_some_and(|at| at <= 2) {
            label.unit = Some(ColumnUnit::NotASignal);
        }
    }
}

fn label_vivado(labels: &mut [Label], radixes: &[String]) {
    for (column, label) in labels.iter_mut().enumerate() {
        let is_bus =
            label.name.ends_with(']') && label.name.rsplit('[').next().is_some_and(|range| range.contains(':'));
        label.unit = match radixes.get(column).map(String::as_str) {
            _ if column == VIVADO_SAMPLE_COLUMN => Some(ColumnUnit::Samples),
            _ if column < VIVADO_OWN_COLUMNS => Some(ColumnUnit::NotASignal),
            _ if !is_bus => Some(ColumnUnit::Logic),
            Some("HEX") => Some(ColumnUnit::Packed(16)),
            Some("UNSIGNED") => Some(ColumnUnit::Packed(10)),
            Some("OCTAL") => Some(ColumnUnit::Packed(8)),
            Some("BINARY") => Some(ColumnUnit::Packed(2)),
            _ => None,
        };
    }
}

/// The first case that fits counts, so the clearest signs come first.
fn vendor_of(header_lines: &[String], names: &[String]) -> Vendor {
    let lines: Vec<String> = header_lines.iter().map(|line| normalised(line)).filter(|line| !line.is_empty()).collect();
    let has_line = |start: &str| lines.iter().any(|line| line.starts_with(start));
    let has_name = |test: fn(&str) -> bool| names.iter().any(|name| test(name));
    let first = names.first().map(|name| name.to_lowercase()).unwrap_or_default();
    let first_filled = names.iter().find(|name| !name.is_empty()).map(|name| name.to_lowercase());
    let are_channels_numbered = names.iter().skip(1).all(|name| name.parse::<u8>().is_ok());
    let has_unit_row = ["s", "ms", "us", "µs", "ns"].iter().any(|unit| {
        lines.last().and_then(|line| line.strip_prefix(unit)).is_some_and(|rest| rest.starts_with(['v', 'm']))
    });
    let is_rigol_x = first == "x" && (has_line("xch") || has_line("sequence"));
    let cases = [
        (has_line("csvgeneratedbydsview") || has_line("csvgeneratedbylibsigrok4dsl"), Vendor::DsView),
        (has_line("csvgeneratedbylibsigrok"), Vendor::Sigrok),
        (has_line("digilentwaveforms"), Vendor::Digilent),
        (has_line("lecroy"), Vendor::LeCroy),
        (has_line("waveformdata") && has_line("source"), Vendor::GwInstek),
        (has_line("modelrth"), Vendor::RohdeSchwarzRth),
        (first == "sample in buffer", Vendor::Vivado),
        (has_name(|name| name.starts_with("time unit:")), Vendor::SignalTap),
        (first == "time" && has_name(is_spice_voltage), Vendor::Spice),
        (has_line("timebase") && has_line("voltbase"), Vendor::Hantek),
        (has_line("recordlengthanalog") || first_filled.as_deref() == Some("source"), Vendor::Siglent),
        (has_line("model") && has_line("horizontalunits"), Vendor::Tektronix),
        (has_line("voltageperadc") || (has_line("timemsch") && first == "#"), Vendor::Owon),
        (first == "x-axis", Vendor::Keysight),
        (first == "in s", Vendor::RohdeSchwarz),
        (is_rigol_x || has_line("secondvolt") || has_name(|name| name.starts_with("tInc")), Vendor::Rigol),
        (first == "time[s]" || has_name(|name| name.ends_with("-Digital")), Vendor::SaleaeLogic1),
        (first == "time [s]" || first == "trigger [s]", Vendor::SaleaeLogic2),
        (first == "times", Vendor::Ikalogic),
        (first == "time" && are_channels_numbered, Vendor::Usbee),
        (has_unit_row && has_name(|name| name.ends_with(" A")), Vendor::Pico),
    ];
    cases.into_iter().find(|(fits, _)| *fits).map_or(Vendor::Unknown, |(_, vendor)| vendor)
}
