//! What one panel shows for a pattern, a text or a picture, after its link and any wiring fault.

use std::sync::Arc;

use super::picture;
use super::screen::{Faults, Frame, Pattern, WHITE};
use crate::panel::{LvdsMapping, Panel, Pixels};

/// For a panel whose file gives neither its pitch nor its size.
const USUAL_PITCH_MM: f64 = 0.2;

/// What the board sends to the panel.
#[derive(Clone)]
pub enum Content {
    Pattern(Pattern),
    Text { text: String, line_height: u8 },
    Picture(Arc<Frame>),
}

impl PartialEq for Content {
    /// Pictures are compared by identity, because this runs for every frame of the window.
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Pattern(a), Self::Pattern(b)) => a == b,
            (Self::Text { text: a, line_height: a_height }, Self::Text { text: b, line_height: b_height }) => {
                (a, a_height) == (b, b_height)
            }
            (Self::Picture(a), Self::Picture(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// All that decides what a panel shows.
#[derive(Clone, PartialEq)]
pub struct Setup {
    pub pixels: Pixels,
    pub channels: Option<u8>,
    pub mapping: Option<LvdsMapping>,
    pub content: Content,
    pub faults: Faults,
}

impl Setup {
    /// `None` for a panel whose pixels are not known.
    pub fn of(panel: &Panel, content: &Content, faults: Faults) -> Option<Self> {
        let (channels, mapping) = (panel.lvds_channels(), panel.lvds_mapping());
        Some(Self { pixels: panel.pixels?, channels, mapping, content: content.clone(), faults })
    }
}

pub struct Preview {
    pub setup: Setup,
    pub sent: Arc<Frame>,
    pub received: Frame,
    /// In pixels. A text takes only the middle of the panel.
    pub content_size: [usize; 2],
}

impl Preview {
    pub fn new(setup: Setup) -> Self {
        let (width, height) = (setup.pixels.width as usize, setup.pixels.height as usize);
        let mut content_size = [width, height];
        let sent = match &setup.content {
            Content::Pattern(pattern) => pattern.frame(width, height),
            Content::Picture(frame) => picture::fitted(frame, width, height),
            Content::Text { text, line_height } => {
                let sample = picture::text_sample(text, f32::from(*line_height), setup.pixels);
                content_size = [sample.width.min(width), sample.height.min(height)];
                sample.centred_on(width, height, WHITE)
            }
        };
        let received = setup.faults.received(&sent, setup.channels, setup.mapping);
        Self { setup, sent: Arc::new(sent), received, content_size }
    }

    pub fn pitch_mm(&self) -> [f64; 2] {
        self.setup.pixels.pitch().unwrap_or((USUAL_PITCH_MM, USUAL_PITCH_MM)).into()
    }

    /// The whole panel's, in pixels.
    pub fn size(&self) -> [f64; 2] {
        [self.sent.width as f64, self.sent.height as f64]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::screen::BLACK;
    use crate::panel::library::built_in;

    #[test]
    fn a_fault_changes_what_is_received_and_not_what_is_sent() {
        let red = Content::Picture(Arc::new(Frame::from_fn(2, 2, |_, _| [255, 0, 0])));
        let faults = Faults { red_blue_swapped: true, ..Faults::default() };
        let preview = Preview::new(Setup::of(&built_in("b156rw01-v3"), &red, faults).unwrap());
        assert_eq!(
            (preview.sent.get(800, 450), preview.received.get(800, 450)),
            (Some([255, 0, 0]), Some([0, 0, 255]))
        );
        assert_eq!(preview.sent.get(790, 450), Some(BLACK));
    }
}
