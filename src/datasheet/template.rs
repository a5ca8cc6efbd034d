//! The usual numberings of a T table, as starts for a new panel.
//!
//! They have edges but no limits, so that no other panel's figure can end up in a verdict.

use std::path::Path;

use crate::panel::Definition;
use crate::store::Document;

const FILES: [&str; 5] = [
    include_str!("../../panels/templates/seven-off-time-t4.ron"),
    include_str!("../../panels/templates/seven-off-time-t7.ron"),
    include_str!("../../panels/templates/twelve.ron"),
    include_str!("../../panels/templates/thirteen.ron"),
    include_str!("../../panels/templates/edp.ron"),
];

pub fn all() -> Vec<Definition> {
    FILES.iter().filter_map(|text| Definition::from_ron(text, Path::new("template")).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::{Evidence, Limits, Panel};

    #[test]
    fn every_template_is_a_panel_with_no_limit_and_no_sure_edge() {
        assert_eq!(all().iter().map(|template| template.parameters.len()).collect::<Vec<_>>(), [7, 7, 12, 13, 14]);
        for template in all() {
            assert!(
                template.parameters.iter().all(|p| p.limits() == Limits::default() && p.evidence == Evidence::Inferred)
            );
            Panel::new(template).unwrap();
        }
    }
}
