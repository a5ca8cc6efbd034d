//! What is below the lanes: the time axis and the legend.

use super::pen::{Font, MUTED, Pen, WINDOW, colour_of, fitted, text_width};
use super::{Drawing, LEFT, NO_DATA, RIGHT, TOGGLING, WIDTH, broken_rules};
use crate::diagram::{LaneContent, edge_ticks, unit_for};

impl Drawing<'_> {
    pub(super) fn time_axis(&mut self) {
        let y = self.bottom;
        self.pen.line(&[(LEFT, y), (RIGHT, y)], MUTED, 1.0);
        let view = self.scale.view();
        self.pen.text((0.0, y + 17.0), Font::SMALL, &format!("Time, {}", unit_for(view).1));
        let mut written_to = 0.0;
        for (time, label) in edge_ticks(self.timeline, view) {
            let x = self.scale.x(time);
            let half = text_width(&label, Font::SMALL.size) / 2.0;
            if x - half > written_to && x + half < WIDTH {
                self.pen.line(&[(x, y), (x, y + 4.0)], MUTED, 1.0);
                self.pen.text((x, y + 17.0), Font::SMALL.centred(), &label);
                written_to = x + half + 6.0;
            }
        }
        for x in self.scale.breaks() {
            self.pen.break_mark((x, y), MUTED);
        }
    }

    /// Returns the height of its last line.
    pub(super) fn legend(&mut self, mut y: f64) -> f64 {
        let mut x = LEFT;
        let mut entry = |pen: &mut Pen, words: &str, symbol: &dyn Fn(&mut Pen, (f64, f64))| {
            let width = 30.0 + text_width(words, Font::SMALL.size);
            if x + width > WIDTH {
                (x, y) = (LEFT, y + 17.0);
            }
            symbol(pen, (x + 10.0, y - 4.0));
            pen.text((x + 25.0, y), Font::SMALL, words);
            x += width;
        };
        let swatch = |paint: &'static str, opacity: f64| {
            move |pen: &mut Pen, (x, y): (f64, f64)| pen.rect([x - 10.0, x + 10.0], [y - 4.5, y + 4.5], paint, opacity)
        };
        entry(&mut self.pen, "Where the edge may lie (limits in ms)", &swatch(WINDOW, 1.0));
        entry(&mut self.pen, "Not to scale: long stretches are drawn short", &|pen, at| pen.break_mark(at, MUTED));
        if self.lanes.iter().any(|lane| lane.hatched) {
            entry(&mut self.pen, "Toggling", &swatch(TOGGLING, 1.0));
        }
        if self.lanes.iter().any(|lane| !lane.gaps.is_empty()) {
            entry(&mut self.pen, "No data", &swatch(NO_DATA, 1.0));
        }
        if self.order.contents.contains(&LaneContent::Events) {
            let dashed = |pen: &mut Pen, (x, y): (f64, f64)| pen.event_mark(x, [y - 6.0, y + 6.0]);
            entry(&mut self.pen, "Inside the panel: no probe shows it", &dashed);
        }
        for (finding, _) in broken_rules(self.findings) {
            let words =
                format!("{}: {}", fitted(&finding.id, Font::SMALL.size, 300.0), finding.status.word().to_uppercase());
            entry(&mut self.pen, &words, &swatch(colour_of(finding.status), 0.2));
        }
        y
    }
}
