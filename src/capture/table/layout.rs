//! What each column of a table is for, decided from its first rows.

use super::cells::{Cell, Syntax};
use super::clock::{Clock, Precision};
use super::column::Column;
use super::head::Head;
use super::header::{Header, is_peak_column};
use super::refusals::refuse_printed_volts;
use super::timebase::TimeBase;
use super::units::Unit;
use super::vendor::Vendor;
use crate::capture::error::{Fault, Result};
use crate::capture::recording::Notes;
use crate::capture::{ImportOptions, limits};

/// How many channels a packed value may hold when its label does not say.
const WIDEST_BUS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Skip,
    Time,
    /// `is_seen` is false if the first rows had no value for it.
    Level {
        is_seen: bool,
    },
    Volts {
        scale: f64,
    },
    Bus {
        radix: u32,
        bits: usize,
    },
}

/// What later rows have shown about a column that was taken for logic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Surprise {
    Analog(usize),
    Text(usize),
}

pub struct Layout {
    pub vendor: Vendor,
    pub syntax: Syntax,
    pub lines_above: u64,
    pub bytes_above: u64,
    /// Most tables have one.
    pub groups: Vec<Group>,
    /// In hertz, as the user or the header gives it.
    pub rate: Option<f64>,
    /// The user's scale, for cells that carry their own unit.
    pub scale: Option<f64>,
    pub is_envelope: bool,
    /// How many characters at least follow the decimal sign in the last cell of a whole row.
    pub last_cell_decimals: Option<usize>,
    pub notes: Notes,
}

/// A time column and the channels that it serves.
pub struct Group {
    pub clock: Clock,
    /// One for each column of the table.
    pub roles: Vec<Role>,
    pub logic: Vec<Named>,
    pub analog: Vec<Named>,
    /// Where rows are evenly spaced samples, a step of more ticks than this has skipped some.
    pub longest_step: i64,
    pub precision: Precision,
}

pub struct Named {
    pub name: String,
    pub column: usize,
    /// For volts, that their unit is known. For a bit of a packed value, that the channel exists.
    pub is_stated: bool,
}

impl Layout {
    /// Fills in `detected` as far as it gets.
    pub fn detect(
        head: &Head,
        options: &ImportOptions,
        surprises: &[Surprise],
        detected: &mut ImportOptions,
    ) -> Result<Self> {
        if let Some(line) = head.lines.iter().position(|line| line.len() > limits::LINE_BYTES) {
            return Err(limits::line_too_long().at(line as u64 + 1));
        }
        refuse_printed_volts(&head.lines)?;
        let first_data = head.first_data.ok_or_else(|| {
            let (lines, kib) = (limits::HEAD_LINES, limits::HEAD_BYTES >> 10);
Fault::unclear(format!("no rows of numbers were found in its first {lines} lines or {kib} KiB; a capture is a table with a row \
                 for each sample or change"))
        })?;
        let header = Header::read(head, first_data)?;
        limits::check_channels(header.labels.len().saturating_sub(1))?;
        let labels = header.labels.iter().cloned().enumerate();
        let columns: Vec<Column> = labels.map(|(index, label)| Column::new(head, index, label)).collect();
        let mut notes = first_notes(head, &header);
        let clocks = TimeBase { columns: &columns, header: &header, options, notes: &mut notes, detected }.clocks()?;
        let mut chooser = Chooser { head, header: &header, options, surprises, notes, text: Vec::new() };
        let groups = chooser.groups(&columns, clocks)?;
        let mut scales = groups.iter().flat_map(|group| &group.roles).filter_map(|role| match role {
            Role::Volts { scale } => Some(*scale),
            _ => None,
        });
        detected.scale = scales.next().filter(|first| scales.all(|scale| scale == *first));
        let Chooser { mut notes, text, .. } = chooser;
        notes.warn_of("columns of text were left out", &text);
        Ok(Self {
            vendor: header.vendor,
            syntax: head.syntax,
            lines_above: first_data as u64,
            bytes_above: head.lines[..first_data].iter().map(|line| line.len() as u64 + 1).sum(),
            groups,
            rate: detected.sample_rate,
            scale: options.scale,
            is_envelope: header.is_envelope(),
            last_cell_decimals: columns.last().and_then(|column| fewest_decimals(column, head.syntax)),
            notes,
        })
    }
}

fn first_notes(head: &Head, header: &Header) -> Notes {
    let mut notes = Notes::default();
    if head.is_point_unsure {
        notes.guess(format!(
            "a number such as 1{0}234 was read with \"{0}\" as the decimal sign, not as a thousands sign. Set the \
             decimal sign (--decimal) if that is wrong.",
            char::from(head.syntax.point)
        ));
    }
    if header.is_code_page_guessed {
        notes.warn("the names are not UTF-8 and were read as Windows-1252. Save the file as UTF-8 if they look wrong.");
    }
    notes
}

pub fn decimals_of(cell: &[u8], syntax: Syntax) -> Option<usize> {
    cell.iter().rev().position(|byte| *byte == syntax.point)
}

fn fewest_decimals(column: &Column, syntax: Syntax) -> Option<usize> {
    const TELLING_ROWS: usize = 50;
    // The last of them may be the one that is cut off.
    let texts = column.texts.split_last()?.1.iter().filter(|text| !text.is_empty());
    let counts: Vec<_> = texts.map(|text| decimals_of(text, syntax)).collect();
    let fewest = (*counts.iter().min()?)?;
    let is_fixed_format = fewest > 1 && counts.iter().all(|count| *count == Some(fewest));
    (is_fixed_format || counts.len() >= TELLING_ROWS).then_some(fewest)
}

struct Chooser<'a> {
    head: &'a Head<'a>,
    header: &'a Header,
    options: &'a ImportOptions,
    surprises: &'a [Surprise],
    notes: Notes,
    /// The columns that hold words.
    text: Vec<String>,
}

impl Chooser<'_> {
    fn groups(&mut self, columns: &[Column], clocks: Vec<Clock>) -> Result<Vec<Group>> {
        let roles = vec![Role::Skip; columns.len()];
        let (logic, analog, precision) = (Vec::new, Vec::new, Precision::default());
        let new = |clock| Group {
            clock,
            roles: roles.clone(),
            logic: logic(),
            analog: analog(),
            longest_step: i64::MAX,
            precision,
        };
        let mut groups: Vec<Group> = clocks.into_iter().map(new).collect();
        for column in columns {
            let nearest = groups.iter().rposition(|group| group.clock.column <= Some(column.index));
            let group = &mut groups[nearest.unwrap_or(0)];
            group.roles[column.index] = if group.clock.column == Some(column.index) {
                column.cells.iter().for_each(|cell| group.precision.note(&group.clock, *cell));
                Role::Time
            } else {
                self.add(column, group)
            };
        }
        groups.retain(|group| group.logic.len() + group.analog.len() > 0);
        limits::check_channels(groups.iter().map(|group| group.logic.len() + group.analog.len()).sum())?;
        if groups.is_empty() {
            return Err(Fault::unclear(match self.text.is_empty() {
                true => "no column holds logic levels or voltages",
                false => {
                    "it has text where levels or voltages belong, like a protocol decoder's table; export the raw data"
                }
            }));
        }
        for group in &mut groups {
            group.longest_step = longest_step(group, columns).unwrap_or(i64::MAX);
        }
        Ok(groups)
    }

    fn add(&mut self, column: &Column, group: &mut Group) -> Role {
        let (label, index) = (&column.label, column.index);
        let is_axis = label.has_time_unit()
            || column.has_stamps()
            || ((label.is_time() || label.is_index()) && !column.is_logic())
            || (label.name.is_empty() && index == 0 && column.counts_rows());
        let is_setting = self.head.has_settings_beside && index % 6 != 4;
        if is_axis || is_setting || is_peak_column(label) || (label.name.is_empty() && column.is_blank()) {
            return Role::Skip;
        }
        let named = |name: String, is_stated| Named { name, column: index, is_stated };
        if let Some((radix, names, is_stated)) = bus_of(column) {
            let bits = names.len();
            group.logic.extend(names.into_iter().map(|name| named(name, is_stated)));
            return Role::Bus { radix, bits };
        }
        if column.is_text() || self.surprises.contains(&Surprise::Text(index)) {
            self.text.push(if label.name.is_empty() { column.title() } else { label.name.clone() });
            return Role::Skip;
        }
        let is_analog = matches!(label.unit, Some(Unit::Volts(_))) || self.surprises.contains(&Surprise::Analog(index));
        if (label.unit == Some(Unit::Logic) || column.is_logic()) && !is_analog {
            group.logic.push(named(label.name.clone(), true));
            return Role::Level { is_seen: column.has_values() || column.cells.contains(&Cell::Text) };
        }
        let scale = self.scale(column);
        group.analog.push(named(label.name.clone(), scale.is_some()));
        Role::Volts { scale: scale.unwrap_or(1.0) }
    }

    fn scale(&mut self, column: &Column) -> Option<f64> {
        match column.label.unit {
            _ if self.options.scale.is_some() => self.options.scale,
            Some(Unit::Volts(power)) => Some(10_f64.powi(power)),
            Some(Unit::Other | Unit::Hertz) => {
                self.notes.warn(format!("{} is not in volts; its numbers are shown as if it were.", column.title()));
                Some(1.0)
            }
            _ if self.header.vendor == Vendor::Hantek => {
                self.notes.guess(
                    "the values have no unit and were read as millivolts. Set the scale (--scale) if that is wrong.",
                );
                Some(1e-3)
            }
            _ => None,
        }
    }
}

/// The radix of a column that packs several channels, their names from bit 0 up, and whether the label counts them.
fn bus_of(column: &Column) -> Option<(u32, Vec<String>, bool)> {
    let name = &column.label.name;
    let radix = match column.label.unit {
        Some(Unit::Packed(radix)) => radix,
        _ => column.is_hex().then_some(16)?,
    };
    let line = |text: &str| text.trim().strip_prefix(['D', 'd'])?.parse::<u8>().ok();
    let lines = name.split_once('-').and_then(|(high, low)| Some(line(low)?..=line(high)?));
    Some(match lines.filter(|lines| (1..=WIDEST_BUS).contains(&lines.len())) {
        Some(lines) => (radix, lines.map(|line| format!("D{line}")).collect(), true),
        None => (radix, (0..WIDEST_BUS).map(|bit| format!("{name}[{bit}]")).collect(), false),
    })
}

/// `None` unless the first rows are evenly spaced samples.
fn longest_step(group: &Group, columns: &[Column]) -> Option<i64> {
    let cells = &columns[group.clock.column?].cells;
    let ticks: Vec<i64> = cells.iter().filter_map(|cell| group.clock.ticks(*cell)).collect();
    let mut steps: Vec<i64> = ticks.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_unstable();
    let usual = *steps.get(steps.len() / 2).filter(|step| **step > 0)?;
    let is_even = steps.iter().filter(|step| step.abs_diff(usual) <= usual as u64 / 4).count() * 4 >= steps.len() * 3;
    let repeats =
        |&row: &usize| group.logic.iter().all(|c| columns[c.column].texts[row] == columns[c.column].texts[row - 1]);
    let is_sampled = !group.analog.is_empty() || (1..cells.len()).filter(repeats).count() * 10 > cells.len();
    (is_even && is_sampled).then(|| usual.saturating_mul(3))
}
