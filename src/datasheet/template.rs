//! The usual numberings of a T table, as starts for a new panel.
//!
//! They have edges but no limits, so that no other panel's figure can end up in a verdict.

use std::path::Path;

use crate::panel::{Definition, EdgeName, Limits, Parameter, Role};
use crate::store::Document;
use crate::time::Time;

/// Ramps, and the waits between a supply and its signals, are shorter than this. Off times, and the waits between
/// video and backlight, are longer.
pub const SHORT: Time = Time::ms(100);

const FILES: [&str; 7] = [
    include_str!("../../panels/templates/seven-off-time-t4.ron"),
    include_str!("../../panels/templates/seven-off-time-t7.ron"),
    include_str!("../../panels/templates/twelve.ron"),
    include_str!("../../panels/templates/thirteen.ron"),
    include_str!("../../panels/templates/edp.ron"),
    include_str!("../../panels/templates/edp-eighteen.ron"),
    include_str!("../../panels/templates/six.ron"),
];

pub fn all() -> Vec<Definition> {
    FILES.iter().filter_map(|text| Definition::from_ron(text, Path::new("template")).ok()).collect()
}

/// A panel with no name, no signal and no row.
pub fn blank() -> Definition {
    let text = r#"Panel(version: 1, id: "", name: "", signals: [], parameters: [])"#;
    Definition::from_ron(text, Path::new("blank")).expect("this text is a sound definition")
}

/// A sign that a row's label means other edges in this datasheet than in the template.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Oddity {
    #[error("These figures are short for an off time.")]
    ShortOffTime,
    #[error("These figures are unusual for a ramp.")]
    UnusualRamp,
    #[error("These figures are short for the wait between video and backlight.")]
    ShortBacklightWait,
    #[error("These figures are long for these two edges.")]
    LongWait,
}

/// Why these limits look wrong for the edges of this parameter, if they do.
pub fn oddity(panel: &Definition, parameter: &Parameter, limits: Limits) -> Option<Oddity> {
    let (from, to) = (&parameter.from, &parameter.to);
    let role =
        |edge: &EdgeName| panel.signals.iter().find(|signal| signal.name == edge.signal).map(|signal| signal.role);
    let is_light = |edge| matches!(role(edge), Some(Role::Backlight | Role::BacklightSupply));
    let is_video = |edge| role(edge) == Some(Role::Video);
    let (min, max) = (limits.min.map(|min| min.time), limits.max.map(|max| max.time));
    let short = max.is_some_and(|max| max < SHORT);
    let long = min.is_some_and(|min| min >= SHORT);
    if to.next {
        (short || min.is_some_and(|min| min < SHORT)).then_some(Oddity::ShortOffTime)
    } else if from.signal == to.signal {
        (long || (min > Some(Time::ZERO) && max.is_none())).then_some(Oddity::UnusualRamp)
    } else if (is_video(from) && is_light(to)) || (is_light(from) && is_video(to)) {
        short.then_some(Oddity::ShortBacklightWait)
    } else {
        long.then_some(Oddity::LongWait)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::{Evidence, Limits, Panel};

    #[test]
    fn every_template_is_a_panel_with_no_limit_and_no_sure_edge() {
        assert_eq!(
            all().iter().map(|template| template.parameters.len()).collect::<Vec<_>>(),
            [7, 7, 12, 13, 14, 14, 6]
        );
        for template in all() {
            assert!(
                template.parameters.iter().all(|p| p.limits() == Limits::default() && p.evidence == Evidence::Inferred)
            );
            Panel::new(template).unwrap();
        }
    }
}
