//! Builds the window's frames without a display: layout, painting and tessellation, at 1920x1080.

use std::path::Path;

use eframe::egui::{Context, Event, FullOutput, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2};
use panelseq::internals::app::{Action, App};

use super::median_ms;

struct Window {
    ctx: Context,
    app: App,
}

impl Window {
    fn frame(&mut self, events: Vec<Event>) -> FullOutput {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let mut output =
            self.ctx.run_ui(RawInput { events, screen_rect, ..RawInput::default() }, |ui| self.app.show(ui));
        std::hint::black_box(self.ctx.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point));
        output.textures_delta.clear();
        output
    }

    fn press(&mut self, key: Key) {
        for pressed in [true, false] {
            self.frame(vec![Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: Modifiers::NONE,
            }]);
        }
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.frame(vec![Event::PointerMoved(pos)]);
        self.frame(vec![Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }]);
    }

    fn find(&mut self, label: &str) -> Result<Pos2, String> {
        self.frame(Vec::new());
        self.ctx.enable_accesskit();
        let nodes =
            self.frame(Vec::new()).platform_output.accesskit_update.map(|update| update.nodes).unwrap_or_default();
        self.ctx.disable_accesskit();
        let bounds = nodes.iter().find(|(_, node)| node.label() == Some(label)).and_then(|(_, node)| node.bounds());
        bounds
            .map(|b| pos2((b.x0 + b.x1) as f32 / 2.0, (b.y0 + b.y1) as f32 / 2.0))
            .ok_or(format!("no {label} in the window"))
    }
}

/// The slowest zoom's median frame, from the whole capture down to nanoseconds; and the median frame of a drag.
pub fn time(capture: &Path) -> Result<[f64; 2], String> {
    let ctx = Context::default();
    let mut window = Window { app: App::new(&ctx, None).map_err(|failure| failure.to_string())?, ctx };
    window.app.apply(Action::Open(vec![capture.to_owned()]));
    while window.find("Results").is_err() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    let mut slowest: f64 = 0.0;
    // On the compressed axis, and then on the true one.
    for _ in 0..2 {
        window.press(Key::A);
        for _ in 0..36 {
            slowest = slowest.max(median_ms(31, || drop(window.frame(Vec::new()))));
            window.press(Key::I);
        }
        window.press(Key::X);
    }
    window.press(Key::F);
    let overlay = window.find("Show plan")?;
    [true, false].into_iter().for_each(|pressed| window.button(overlay, pressed));
    let mut at = window.find("PWM on")?;
    window.button(at, true);
    let drag = median_ms(61, || {
        at.x += 1.0;
        window.frame(vec![Event::PointerMoved(at)]);
    });
    assert_ne!(window.find("PWM on")?.x.round(), (at.x - 61.0).round(), "the edge did not move");
    Ok([slowest, drag])
}
