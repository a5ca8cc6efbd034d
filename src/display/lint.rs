//! Finds by arithmetic where a panel's figures contradict one another. The figures are kept as they are.

use super::timing::{self, TimingFit, figure, heading};
use crate::panel::{Definition, Figures, Pixels, Video};

/// Between a table's colour point and the EDID's. Tables usually allow this much either way.
pub const COLOUR_TOLERANCE: f64 = 0.03;
/// An EDID's size is in whole millimetres, often cut off and not rounded.
pub const SIZE_TOLERANCE_MM: f64 = 1.5;
/// The share by which rounded figures may miss a frame rate or a clock.
const RATE_TOLERANCE: f64 = 0.01;
/// Datasheets print an active area to a tenth of a millimetre at least.
const COARSEST_ROUNDING_MM: f64 = 0.05;

#[derive(Debug, Clone, PartialEq)]
pub struct Contradiction {
    /// The field of the panel file, such as `video.clock_mhz`.
    pub field: String,
    pub text: String,
}

#[derive(Default)]
struct Contradictions(Vec<Contradiction>);

impl Contradictions {
    fn add(&mut self, field: impl Into<String>, text: String) {
        self.0.push(Contradiction { field: field.into(), text });
    }
}

pub fn lint(panel: &Definition) -> Vec<Contradiction> {
    let mut found = Contradictions::default();
    check_rows(panel, &mut found);
    if let Some(pixels) = panel.pixels {
        check_active_area(pixels, &mut found);
    }
    if let Some(video) = &panel.video {
        check_min_typ_max(video, &mut found);
        check_periods(video, &mut found);
        check_link(panel, video, &mut found);
        check_modes(panel, video, &mut found);
    }
    check_edid(panel, &mut found);
    found.0
}

fn check_rows(panel: &Definition, found: &mut Contradictions) {
    for (at, row) in panel.parameters.iter().enumerate() {
        let field = format!("parameters.{}", row.id);
        if let Some(typ) = row.typ.filter(|typ| !row.limits().allowed().contains(*typ)) {
            found.add(&field, format!("{} must be {}, but its typical value is {typ}.", row.id, row.limits()));
        }
        if let Some(other) =
            panel.parameters[..at].iter().find(|earlier| (&earlier.from, &earlier.to) == (&row.from, &row.to))
        {
            found.add(&field, format!("{} and {} span the same two edges.", other.id, row.id));
        }
    }
}

/// Half of the last printed digit of a figure.
fn rounding_of(value: f64) -> f64 {
    let decimals = value.to_string().split_once('.').map_or(0, |(_, part)| part.len());
    0.5 / 10_f64.powi(decimals as i32)
}

fn check_active_area(pixels: Pixels, found: &mut Contradictions) {
    let (Some(pitch), Some(active)) = (pixels.pitch_mm, pixels.active_mm) else { return };
    for (side, count, pitch, active) in
        [("width", pixels.width, pitch.0, active.0), ("height", pixels.height, pitch.1, active.1)]
    {
        let product = f64::from(count) * pitch;
        // A file drops trailing zeros, so 331 may have been printed as 331.0.
        if (product - active).abs()
            > f64::from(count) * rounding_of(pitch) + rounding_of(active).min(COARSEST_ROUNDING_MM)
        {
            let product = figure(product);
            found.add(
                "pixels.active_mm",
                format!("{count} pixels of {pitch} mm are {product} mm, but the active {side} is {active} mm."),
            );
        }
    }
}

fn check_min_typ_max(video: &Video, found: &mut Contradictions) {
    for (id, figures) in video.rows() {
        let named = ["minimum", "typical figure", "maximum"].into_iter().zip(figures.all());
        let given: Vec<(&str, f64)> = named.filter_map(|(name, value)| Some((name, value?))).collect();
        let (name, unit) = heading(video, id);
        for pair in given.windows(2).filter(|pair| pair[0].1 > pair[1].1) {
            let ((first, high), (second, low)) = (pair[0], pair[1]);
            found.add(
                format!("video.{id}"),
                format!("{name}: the {first}, {high} {unit}, is above the {second}, {low} {unit}."),
            );
        }
    }
}

fn check_periods(video: &Video, found: &mut Contradictions) {
    for (id, total, active, blank, parts) in [
        ("htotal", video.htotal, video.hactive, video.hblank, [video.hfront, video.hsync, video.hback]),
        ("vtotal", video.vtotal, video.vactive, video.vblank, [video.vfront, video.vsync, video.vback]),
    ] {
        let Some(active) = active.map(f64::from) else { continue };
        let porches = parts.iter().map(|part| part.typ).sum();
        let blank = Figures { typ: blank.typ.or(porches), ..blank };
        for ((column, total), blank) in ["minimum", "typical", "maximum"].into_iter().zip(total.all()).zip(blank.all())
        {
            if let Some((total, blank)) = total.zip(blank).filter(|(total, blank)| active + blank != *total) {
                let name = heading(video, id).0;
                found.add(
                    format!("video.{id}"),
                    format!("{name}: {active} active and {blank} blanking are not the {column} {total}."),
                );
            }
        }
    }
    if let [Some(clock), Some(across), Some(down), Some(rate)] =
        [video.clock_mhz, video.htotal, video.vtotal, video.frame_hz]
            .map(|figures| figures.typ.filter(|typ| *typ > 0.0))
    {
        let given = clock * 1e6 / (across * down);
        if (given / rate - 1.0).abs() > RATE_TOLERANCE {
            found.add(
                "video.frame_hz",
                format!("The typical {clock} MHz over {across} x {down} is {given:.1} Hz, not {rate} Hz."),
            );
        }
    }
}

fn check_link(panel: &Definition, video: &Video, found: &mut Contradictions) {
    let Some(pixels) = panel.pixels else { return };
    if let Some(active) = video.hactive.filter(|active| active * video.pixels_per_count() != pixels.width) {
        let (unit, width) = (heading(video, "htotal").1, pixels.width);
        let hint = if video.channels() > 1 { " Does the table count pixels or clocks?" } else { "" };
        found.add(
            "video.hactive",
            format!("A line has {active} active {unit}, but the panel is {width} pixels wide.{hint}"),
        );
    }
    if let Some(active) = video.vactive.filter(|active| *active != pixels.height) {
        found.add("video.vactive", format!("A frame has {active} active lines, but the panel has {}.", pixels.height));
    }
    if let Some(mapping) = video.mapping.filter(|mapping| mapping.bits() != pixels.bits) {
        let (word, carried) = (mapping.word(), mapping.bits());
        found.add("video.mapping", format!("{word} carries {carried} bits, but the panel has {}.", pixels.bits));
    }
}

fn check_modes(panel: &Definition, video: &Video, found: &mut Contradictions) {
    let of_edid = panel.edid.as_ref().and_then(|edid| edid.mode);
    let own = video.mode.filter(|mode| Some(*mode) != of_edid);
    for (field, whose, mode) in [("video.mode", "The default mode", own), ("edid.mode", "The EDID's mode", of_edid)] {
        let Some(mode) = mode else { continue };
        let rows = timing::check(panel, mode);
        for row in rows.iter().filter(|row| row.fit == TimingFit::Outside) {
            let (name, value) = (row.name.to_lowercase(), figure(row.value));
            found.add(field, format!("{whose} misses the table: its {name} is {value} {} ({}).", row.unit, row.remark));
        }
        // With no range given, the typical clock is all that the table promises.
        let is_far_from_typical = |row: &&timing::TimingRow| {
            let far = row.figures.typ.is_some_and(|typ| (row.value / typ - 1.0).abs() > RATE_TOLERANCE);
            row.id == "clock_mhz" && row.fit == TimingFit::NoLimit && far
        };
        if let Some(row) = rows.iter().find(is_far_from_typical) {
            let (value, typ) = (figure(row.value), row.figures.typ.unwrap_or_default());
            let (across, down) = (mode.htotal() / video.pixels_per_count(), mode.vtotal());
            found.add(
                field,
                format!("{whose} has {value} MHz and {across} x {down}, but the table's only clock is {typ} MHz."),
            );
        }
    }
}

fn check_edid(panel: &Definition, found: &mut Contradictions) {
    let Some(edid) = &panel.edid else { return };
    if !edid.name.is_empty() && !super::edid::names(&edid.name, &panel.name) {
        found.add("edid.name", format!("The EDID names itself {}, not {}.", edid.name, panel.name));
    }
    if let Some(((x, y), (width, height))) = edid.size_mm.zip(panel.pixels.and_then(Pixels::size_mm))
        && (f64::from(x) - width).abs().max((f64::from(y) - height).abs()) > SIZE_TOLERANCE_MM
    {
        let (width, height) = (figure(width), figure(height));
        found.add(
            "edid.size_mm",
            format!("The EDID's size is {x} x {y} mm, but the active area is {width} x {height} mm."),
        );
    }
    let Some((own, table)) = edid.colours.zip(panel.colours) else { return };
    for ((colour, own), (_, table)) in own.points().into_iter().zip(table.points()) {
        for (axis, own, table) in [("x", own.0, table.0), ("y", own.1, table.1)] {
            if (own - table).abs() > COLOUR_TOLERANCE + 1e-9 {
                found.add(
                    "edid.colours",
                    format!("The EDID's {colour} {axis} is {own:.3}, against the table's {table:.3}."),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::Counts;
    use crate::panel::library::built_in;

    fn texts_of(panel: &Definition) -> String {
        lint(panel).into_iter().map(|finding| finding.text).collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn the_datasheets_own_contradictions_are_found() {
        for (id, expected) in [
            ("b154pw02-v1", "the minimum, 50 MHz, is above the typical figure, 48.2 MHz"),
            ("b154pw02-v1", "1440 pixels of 0.23025 mm are 331.56 mm, but the active width is 331.2 mm"),
            ("b140xw03-v2", "72 MHz over 1606 x 808 is 55.5 Hz, not 60 Hz"),
            ("b140xw03-v2", "69.3 MHz and 1436 x 803"),
            ("b140xw03-v2", "blue y is 0.600, against the table's 0.143"),
            ("b101aw06-v4", "names itself B101AW06 V0, not B101AW06 V4"),
        ] {
            assert!(texts_of(&built_in(id)).contains(expected), "{id}: {}", texts_of(&built_in(id)));
        }
    }

    #[test]
    fn rounded_figures_are_no_contradiction() {
        for id in ["b156rw01-v3", "b154sw02-v3", "n116bge-ea2"] {
            assert_eq!(texts_of(&built_in(id)), "", "{id}");
        }
    }

    #[test]
    fn the_manuals_example_has_no_contradiction() {
        let manual = include_str!("../../docs/panel-format.md");
        let text = manual.split("```ron").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
        let panel = crate::panel::Panel::from_ron(text, std::path::Path::new("example.ron")).unwrap();
        assert_eq!(lint(&panel), []);
    }

    #[test]
    fn slips_in_a_users_file_are_found() {
        let mut panel = built_in("b156rw01-v3").definition().clone();
        panel.parameters[0].typ = "20ms".parse().ok();
        let video = panel.video.as_mut().unwrap();
        (video.counts, video.vblank.typ) = (Counts::Pixels, Some(12.0));
        for expected in
            ["typical value is 20 ms", "pixels or clocks?", "900 active and 12 blanking are not the typical 916"]
        {
            assert!(texts_of(&panel).contains(expected), "{}", texts_of(&panel));
        }
    }
}
