//! The whole text of each export of one plan, so that a change shows in a diff.
//!
//! After a change that is meant, run `INSTA_UPDATE=always cargo test --test exports snapshots` and read the diff.

use panelseq::internals::export::{self, Format};

use super::plan_of;

#[test]
fn every_export_of_a_plan_is_as_it_was() {
    let mut plan = plan_of("b140xw03-v2", &[("T1", "4ms"), ("T2", "12.5ms")]);
    plan.name = "Example board".to_owned();
    for format in Format::ALL {
        let text = export::plan(&plan, format, false).unwrap().text;
        let mut text = text.replace(env!("CARGO_PKG_VERSION"), "VERSION");
        if format == Format::Vcd {
            // Each ramp has hundreds of stairs. The first few show the form, and another test reads them all back.
            text = text.lines().take(60).collect::<Vec<_>>().join("\n");
        }
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format.name(), text);
        });
    }
}
