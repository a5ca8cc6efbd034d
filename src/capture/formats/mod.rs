//! One reader for each file format. A reader takes an open file and returns a `FileChannels`.
//!
//! Start at [`open`], which tells the format from the file's first bytes and never from its name. To add a format:
//!
//! 1. Write a module with `recognises` and `read`. `lecroy` is a short example.
//! 2. Add it to [`Opened`], [`open`], [`read`] and [`Opened::settings`].
//! 3. Add a small file to `tests/formats/samples.rs`, which the tests and the fuzzer share.
//! 4. Name it in `docs/captures.md`.
//!
//! `binary` reads headers and samples for the scopes' formats, and `archive` reads zip files. Every table of text goes
//! to `table`. `others` names the files that are not read.

mod archive;
mod binary;
mod dsview;
mod keysight;
mod lecroy;
mod others;
mod saleae;
mod sigrok;
mod spice;
mod tektronix_isf;
mod tektronix_wfm;
mod vcd;
mod xlsx;

use super::error::Result;
use super::input::{Input, start_of};
use super::options::{ImportOptions, ImportSetting, TablePreview};
use super::recording::FileChannels;
use super::table::{self, Method, Origin};
use super::text::Text;
use super::warning::{Warning, WhyUnused};
use archive::Archive;

/// A file whose format is known.
enum Opened<'a> {
    DsView(Archive<'a>),
    Keysight(Input<'a>),
    LeCroy(Input<'a>),
    Saleae(Input<'a>),
    Sigrok(Archive<'a>),
    Spice(Input<'a>),
    Table(Text<'a>),
    TektronixIsf(Input<'a>),
    TektronixWfm(Input<'a>),
    Vcd(Text<'a>),
    Workbook(Archive<'a>),
}

impl Opened<'_> {
    /// The options that the reader uses. Any other that the user has set gets a warning.
    fn settings(&self) -> &'static [ImportSetting] {
        match self {
            Self::Table(_) | Self::Workbook(_) => &ImportSetting::ALL,
            Self::Vcd(_) => &[ImportSetting::TimeUnit, ImportSetting::SampleRate, ImportSetting::Scale],
            Self::Saleae(_) | Self::Sigrok(_) => &[ImportSetting::SampleRate, ImportSetting::Scale],
            Self::DsView(_) => &[ImportSetting::SampleRate],
            Self::Keysight(_) | Self::LeCroy(_) | Self::Spice(_) | Self::TektronixIsf(_) | Self::TektronixWfm(_) => {
                &[ImportSetting::Scale]
            }
        }
    }
}

fn open(mut input: Input) -> Result<Opened> {
    let start = start_of(&mut input)?;
    Ok(match &start[..] {
        start if archive::recognises(start) => open_archive(Archive::open(input)?)?,
        start if keysight::recognises(start) => Opened::Keysight(input),
        start if lecroy::recognises(start) => Opened::LeCroy(input),
        start if saleae::recognises(start) => Opened::Saleae(input),
        start if spice::recognises(start) => Opened::Spice(input),
        start if tektronix_isf::recognises(start) => Opened::TektronixIsf(input),
        start if tektronix_wfm::recognises(start) => Opened::TektronixWfm(input),
        start => {
            others::refuse_known_binary(start)?;
            open_text(Text::new(input)?)?
        }
    })
}

fn open_archive(archive: Archive) -> Result<Opened> {
    match archive {
        archive if sigrok::recognises(&archive) => Ok(Opened::Sigrok(archive)),
        archive if dsview::recognises(&archive) => Ok(Opened::DsView(archive)),
        archive if xlsx::recognises(&archive) => Ok(Opened::Workbook(archive)),
        archive => Err(others::name_archive(&archive).into()),
    }
}

fn open_text(text: Text) -> Result<Opened> {
    others::refuse_other_text(&text.start)?;
    Ok(if vcd::recognises(&text.start) { Opened::Vcd(text) } else { Opened::Table(text) })
}

pub fn read(input: Input, options: &ImportOptions, method: Method) -> Result<FileChannels> {
    let opened = open(input)?;
    let settings = opened.settings();
    let scale = options.scale.unwrap_or(1.0);
    let mut recording = match opened {
        Opened::DsView(archive) => dsview::read(archive, options),
        Opened::Keysight(input) => keysight::read(input, scale),
        Opened::LeCroy(input) => lecroy::read(input, scale),
        Opened::Saleae(input) => saleae::read(input, options),
        Opened::Sigrok(archive) => sigrok::read(archive, options),
        Opened::Spice(input) => spice::read(input, scale),
        Opened::Table(mut text) => table::read(&mut text, Origin::TextFile, options, method),
        Opened::TektronixIsf(input) => tektronix_isf::read(input, scale),
        Opened::TektronixWfm(input) => tektronix_wfm::read(input, scale),
        Opened::Vcd(mut text) => vcd::read(text.reader()?, options),
        Opened::Workbook(archive) => xlsx::read(archive, options, method),
    }?;
    for setting in ImportSetting::ALL.into_iter().filter(|setting| options.is_set(*setting)) {
        if !settings.contains(&setting) {
            recording.warnings.add(Warning::Unused { setting, why: WhyUnused::Format });
        } else if setting == ImportSetting::Scale && !recording.has_analog_channel() {
            recording.warnings.add(Warning::Unused { setting, why: WhyUnused::NoAnalogChannel });
        }
    }
    Ok(recording)
}

pub fn preview(input: Input, options: &ImportOptions) -> Result<TablePreview> {
    let opened = open(input)?;
    let settings = opened.settings();
    let preview = match opened {
        Opened::Table(text) => table::preview(&text.start, Origin::TextFile, options),
        Opened::Workbook(archive) => xlsx::preview(archive, options)?,
        _ => TablePreview::default(),
    };
    Ok(TablePreview { settings, ..preview })
}
