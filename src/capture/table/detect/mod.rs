//! Finds the [`Layout`] of a table from its first lines.
//!
//! [`detect`] takes the steps in this order:
//!
//! | Module | Finds |
//! | --- | --- |
//! | `first_lines` | The separator, the decimal sign, and the first row of data |
//! | `metadata`, `labels` | The instrument's settings, and each column's name and unit |
//! | `instruments` | Who wrote the file, and what only that tells |
//! | `timebase` | The time columns, and what their numbers stand for |
//! | `roles`, `buses` | Which columns are levels, volts or buses |
//!
//! `column` answers questions about one column's first rows, and `refusals` names tables that are no captures.

mod buses;
mod column;
mod first_lines;
mod instruments;
mod labels;
mod metadata;
mod refusals;
mod roles;
mod timebase;

pub use first_lines::{FirstLines, Origin};

use std::collections::BTreeSet;

use super::cells::Syntax;
use super::layout::{ColumnRole, Group, LastCell, Layout, Surprise};
use crate::capture::cause::Unclear;
use crate::capture::error::Result;
use crate::capture::limits;
use crate::capture::options::ImportOptions;
use crate::capture::warning::{Guess, Warning, Warnings};
use column::Column;
use instruments::Instrument;
use labels::Heading;
use metadata::Metadata;
use roles::RoleChooser;
use timebase::TimeBase;

/// Fills in `detected` as far as it gets, so that a preview can show it even after an error.
pub fn detect(
    lines: &FirstLines,
    options: &ImportOptions,
    surprises: &BTreeSet<Surprise>,
    detected: &mut ImportOptions,
) -> Result<Layout> {
    let first_data = refusals::check_is_table(lines)?;
    let mut metadata = Metadata::read(lines, first_data);
    let mut heading = Heading::read(lines, first_data, &mut metadata)?;
    refusals::check_is_capture(&heading)?;
    let instrument = Instrument::recognise(lines, first_data, &heading, metadata);
    instrument.mend_labels(&mut heading);
    limits::check_channels(heading.labels.len().saturating_sub(1))?;

    let mut warnings = Warnings::default();
    if lines.is_point_unsure {
        warnings.add(Guess::DecimalSign(lines.syntax.point.into()));
    }
    if heading.is_code_page_guessed {
        warnings.add(Warning::CodePage);
    }
    let mut columns: Vec<Column> =
        heading.labels.into_iter().enumerate().map(|(index, label)| Column::new(lines, index, label)).collect();
    skip_as_told(&mut columns, options)?;
    let mut time_base = TimeBase::new(&columns, &instrument, lines.origin, options, &mut warnings, detected);
    let clocks = time_base.clocks()?;
    let is_given_rate_spare = options.sample_rate.is_some() && !time_base.has_used_rate;
    let groups = RoleChooser::new(&instrument, options, surprises, &mut warnings).groups(&columns, clocks)?;
    detected.scale = common_scale(&groups);
    Ok(Layout {
        vendor: instrument.vendor,
        syntax: lines.syntax,
        lines_above: first_data as u64,
        bytes_above: lines.lines[..first_data].iter().map(|line| line.len() as u64 + 1).sum(),
        last_cell: columns.last().map(|column| last_cell(column, &groups, lines.syntax)).unwrap_or_default(),
        groups,
        segment_start: instrument.segment_start(),
        rate: detected.sample_rate,
        is_given_rate_spare,
        scale: options.scale,
        is_envelope: instrument.metadata.is_envelope(),
        warnings,
    })
}

fn skip_as_told(columns: &mut [Column], options: &ImportOptions) -> Result<()> {
    let count = columns.len();
    for &number in &options.skip_columns {
        let column = number.checked_sub(1).and_then(|index| columns.get_mut(index));
        column.ok_or(Unclear::NoSuchColumn { number, count })?.is_skipped = true;
        if options.time_column == Some(number) {
            return Err(Unclear::TimeColumnSkipped(number).into());
        }
    }
    Ok(())
}

/// The scale of the analog columns, if they all have the same.
fn common_scale(groups: &[Group]) -> Option<f64> {
    let mut scales = groups.iter().flat_map(|group| &group.roles).filter_map(|role| match role {
        ColumnRole::Volts { scale, .. } => Some(*scale),
        _ => None,
    });
    scales.next().filter(|first| scales.all(|scale| scale == *first))
}

fn last_cell(column: &Column, groups: &[Group], syntax: Syntax) -> LastCell {
    /// With this many rows, their fewest decimals are likely the fewest of the file.
    const TELLING_ROWS: usize = 50;
    // The last row may be the one that is cut off.
    let whole_rows = &column.texts[..column.texts.len().saturating_sub(1)];
    let texts = || whole_rows.iter().filter(|text| !text.is_empty());
    let decimals: Vec<Option<usize>> = texts().map(|text| syntax.decimals_of(text)).collect();
    let fewest = decimals.iter().copied().min().flatten();
    let is_fixed_format = fewest > Some(1) && decimals.iter().all(|count| *count == fewest);
    let is_bus = groups.iter().any(|group| matches!(group.roles[column.index], ColumnRole::Bus { .. }));
    LastCell {
        decimals: fewest.filter(|_| is_fixed_format || decimals.len() >= TELLING_ROWS),
        length: texts().map(|text| text.len()).min().filter(|_| is_bus).unwrap_or(0),
    }
}
