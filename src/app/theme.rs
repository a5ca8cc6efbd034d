//! Every colour and size.

use eframe::egui::{self, Color32, Context, CornerRadius, FontId, Stroke, TextStyle, Theme, Ui, vec2};

use crate::check::Status;

pub const SMALL: FontId = FontId::proportional(11.5);
pub const BODY: FontId = FontId::proportional(13.5);
pub const HEADING: FontId = FontId::proportional(18.0);
pub const RADIUS: CornerRadius = CornerRadius::same(4);
/// The width of the panel beside a view.
pub const SIDE_WIDTH: f32 = 486.0;
/// A datasheet's page is white in both themes, so what is drawn on it has one colour too.
pub const PAPER: Color32 = Color32::WHITE;
pub const PAPER_INK: Color32 = rgb(0x535d6b);
pub const MARKER: Color32 = rgb(0xf08c00);
/// A red, a green and a blue stripe at full light.
pub const STRIPES: [Color32; 3] = [rgb(0xf02424), rgb(0x22dd3c), rgb(0x2a50ff)];

pub struct Palette {
    /// Behind a diagram.
    pub canvas: Color32,
    pub panel: Color32,
    pub control: Color32,
    pub line: Color32,
    pub text: Color32,
    pub strong: Color32,
    pub weak: Color32,
    pub accent: Color32,
    /// Inside a min/max window. It lets what is behind it show through.
    pub window: Color32,
    /// Text on the accent colour or a status colour.
    pub on_accent: Color32,
    tint_base: Color32,
    /// In the order of [`Status`].
    statuses: [Color32; 5],
    lanes: [Color32; 6],
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const DARK: Palette = Palette {
    canvas: rgb(0x14171c),
    panel: rgb(0x1d2128),
    control: rgb(0x2d333d),
    line: rgb(0x39404c),
    text: rgb(0xd9dee6),
    strong: rgb(0xffffff),
    weak: rgb(0x9aa4b2),
    accent: rgb(0x62adff),
    window: Color32::from_rgba_unmultiplied_const(0x52, 0xcc, 0x84, 0x48),
    on_accent: rgb(0x0d1117),
    tint_base: rgb(0x1d2128),
    statuses: [rgb(0x52cc84), rgb(0xc29bff), rgb(0x9aa8bb), rgb(0xf5b63f), rgb(0xff6e6e)],
    lanes: [rgb(0x62adff), rgb(0x45cfc8), rgb(0xe8a562), rgb(0xe58bc8), rgb(0xd3d069), rgb(0x9aa0ff)],
};

const LIGHT: Palette = Palette {
    canvas: rgb(0xffffff),
    panel: rgb(0xf3f5f8),
    control: rgb(0xe0e5ec),
    line: rgb(0xcbd2dc),
    text: rgb(0x171c24),
    strong: rgb(0x000000),
    weak: rgb(0x535d6b),
    accent: rgb(0x0b62cc),
    window: Color32::from_rgba_unmultiplied_const(0x1f, 0xa8, 0x55, 0x44),
    on_accent: rgb(0xffffff),
    tint_base: rgb(0xffffff),
    statuses: [rgb(0x13803f), rgb(0x7a3fd0), rgb(0x596779), rgb(0xa66300), rgb(0xcc2229)],
    lanes: [rgb(0x0b62cc), rgb(0x07827d), rgb(0xb05e0c), rgb(0xb03288), rgb(0x767200), rgb(0x5457d6)],
};

impl Palette {
    pub fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    pub fn status(&self, status: Status) -> Color32 {
        self.statuses[status as usize]
    }

    pub fn lane(&self, index: usize) -> Color32 {
        self.lanes[index % self.lanes.len()]
    }

    /// Plain for a pass, so that the others stand out.
    pub fn unless_passing(&self, status: Status) -> Color32 {
        if status == Status::Pass { self.text } else { self.status(status) }
    }

    /// A faint, opaque tint of `colour` for a background.
    pub fn wash(&self, colour: Color32) -> Color32 {
        self.tint_base.lerp_to_gamma(colour, 0.13)
    }
}

pub fn install(ctx: &Context) {
    for (theme, palette) in [(Theme::Dark, &DARK), (Theme::Light, &LIGHT)] {
        ctx.style_mut_of(theme, |style| {
            let sizes = [
                (TextStyle::Small, SMALL),
                (TextStyle::Body, BODY),
                (TextStyle::Button, BODY),
                (TextStyle::Heading, HEADING),
            ];
            style.text_styles.extend(sizes);
            style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.0));
            style.spacing.button_padding = vec2(8.0, 3.0);
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.spacing.interact_size.y = 22.0;
            style.spacing.scroll = egui::style::ScrollStyle::solid();
            style.interaction.selectable_labels = false;
            colour(&mut style.visuals, palette);
        });
    }
}

fn colour(visuals: &mut egui::Visuals, palette: &Palette) {
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
        (palette.panel, palette.panel, palette.canvas);
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.weak), palette.accent);
    (visuals.error_fg_color, visuals.warn_fg_color) = (palette.status(Status::Fail), palette.status(Status::Marginal));
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.selection.bg_fill = palette.panel.lerp_to_gamma(palette.accent, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, palette.strong.lerp_to_gamma(palette.accent, 0.35));
    // A blinking cursor would keep an idle window busy.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = palette.line;
    widgets.noninteractive.fg_stroke.color = palette.text;
    for (look, lift, text) in [
        (&mut widgets.inactive, 0.0, palette.text),
        (&mut widgets.open, 0.15, palette.strong),
        (&mut widgets.hovered, 0.15, palette.strong),
        (&mut widgets.active, 0.3, palette.strong),
    ] {
        look.bg_fill = palette.control.lerp_to_gamma(palette.accent, lift);
        (look.weak_bg_fill, look.fg_stroke.color, look.corner_radius) = (look.bg_fill, text, RADIUS);
        look.bg_stroke = if lift > 0.0 { Stroke::new(1.0, palette.accent) } else { Stroke::new(1.0, palette.line) };
    }
    // This is also the look of keyboard focus, which must show on a button of the accent colour.
    widgets.active.bg_stroke = Stroke::new(1.5, palette.strong);
}
