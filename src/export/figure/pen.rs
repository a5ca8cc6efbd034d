//! Plain SVG, with attributes in place of style sheets so that office programs and resvg draw it as browsers do.

use unicode_width::UnicodeWidthStr;

use crate::check::Status;
use crate::export::text::markup;

pub const FONT: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
pub const INK: &str = "#1b2430";
pub const MUTED: &str = "#5c6775";
pub const FAINT: &str = "#aab3bf";
pub const TRACE: &str = "#17427a";
pub const TRACE_FILL: &str = "#e6eef9";
pub const WINDOW: &str = "#bfe3c8";

pub fn colour_of(status: Status) -> &'static str {
    match status {
        Status::Pass => "#1a7338",
        Status::Waived => "#6b3fb0",
        Status::Unmeasured => MUTED,
        Status::Marginal => "#a35a00",
        Status::Fail => "#c01c28",
    }
}

/// An estimate, because the font is not known. It is rather too wide than too narrow.
pub fn text_width(text: &str, size: f64) -> f64 {
    let narrow = text.chars().filter(|c| " .,:;()il".contains(*c)).count();
    (text.width() as f64 * 0.62 - narrow as f64 * 0.3) * size
}

/// Cut to fit, with an ellipsis.
pub fn fitted(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.to_owned();
    }
    let ends = text.char_indices().map(|(at, _)| at).take_while(|at| text_width(&text[..*at], size) + size <= width);
    format!("{}…", &text[..ends.last().unwrap_or(0)])
}

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub colour: &'static str,
    pub bold: bool,
    /// `start`, `middle` or `end`.
    pub anchor: &'static str,
}

impl Font {
    pub const BODY: Self = Self { size: 12.0, colour: INK, bold: false, anchor: "start" };
    pub const SMALL: Self = Self { size: 10.5, colour: MUTED, ..Self::BODY };

    pub fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }
}

#[derive(Default)]
pub struct Pen {
    pub svg: String,
}

impl Pen {
    pub fn add(&mut self, element: impl AsRef<str>) {
        self.svg += element.as_ref();
        self.svg.push('\n');
    }

    pub fn line(&mut self, points: &[(f64, f64)], colour: &str, width: f64) {
        self.shape("polyline", points, &format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\""));
    }

    pub fn dashed(&mut self, from: (f64, f64), to: (f64, f64)) {
        self.shape(
            "polyline",
            &[from, to],
            &format!("stroke=\"{FAINT}\" stroke-width=\"0.8\" stroke-dasharray=\"3 2\""),
        );
    }

    /// A dashed vertical line, for something that no probe shows.
    pub fn event_mark(&mut self, x: f64, [top, bottom]: [f64; 2]) {
        let stroke = format!("stroke=\"{MUTED}\" stroke-width=\"1.4\" stroke-dasharray=\"4 2\"");
        self.shape("polyline", &[(x, top), (x, bottom)], &stroke);
    }

    pub fn fill(&mut self, points: &[(f64, f64)], paint: &str) {
        self.shape("polygon", points, &format!("fill=\"{paint}\""));
    }

    fn shape(&mut self, name: &str, points: &[(f64, f64)], attributes: &str) {
        let mut points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        points.dedup();
        self.add(format!("<{name} points=\"{}\" {attributes}/>", points.join(" ")));
    }

    pub fn rect(&mut self, [left, right]: [f64; 2], [top, bottom]: [f64; 2], paint: &str, opacity: f64) {
        let (width, height) = ((right - left).max(0.0), (bottom - top).max(0.0));
        self.add(format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{paint}\" \
             opacity=\"{opacity}\"/>"
        ));
    }

    pub fn dot(&mut self, (x, y): (f64, f64)) {
        self.add(format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.2\" fill=\"#fff\" stroke=\"{TRACE}\"/>"));
    }

    pub fn text(&mut self, at: (f64, f64), font: Font, text: &str) {
        self.spans(at, font, &markup(text));
    }

    /// `spans` is markup.
    pub fn spans(&mut self, (x, y): (f64, f64), Font { size, colour, bold, anchor }: Font, spans: &str) {
        let weight = if bold { " font-weight=\"bold\"" } else { "" };
        self.add(format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\" text-anchor=\"{anchor}\"{weight}>\
             {spans}</text>"
        ));
    }

    /// The two strokes that mark a break in the time scale.
    pub fn break_mark(&mut self, (x, y): (f64, f64), colour: &str) {
        self.fill(&[(x - 4.5, y + 5.0), (x - 0.5, y - 5.0), (x + 4.5, y - 5.0), (x + 0.5, y + 5.0)], "#fff");
        for shift in [-2.5, 2.5] {
            self.line(&[(x + shift - 2.0, y + 5.0), (x + shift + 2.0, y - 5.0)], colour, 1.0);
        }
    }
}
