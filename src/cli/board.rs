//! `panelseq inspect` on a board's configuration: what its driver waits, without judging it.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::table::{printable, render, row, section};
use super::{Exit, Outcome, json_into, library};
use crate::firmware::read::{self, Board};
use crate::firmware::{Configuration, Schedule};
use crate::panel::library::Library;

#[derive(Debug, clap::Args)]
pub struct BoardArgs {
    /// Which panel of a board's configuration, where it has several: its number, or its node
    #[arg(long, value_name = "N|PATH")]
    pub node: Option<String>,
}

pub fn inspect(paths: &[PathBuf], args: &BoardArgs, as_json: bool, out: &mut String) -> Outcome {
    let (board, library) = (read::files(paths)?, library());
    let shown: Vec<usize> = match args.node.as_deref() {
        Some(choice) => vec![board.choose(Some(choice))?],
        None => (0..board.panels.len()).collect(),
    };
    if as_json {
        let mut fields = configuration_json(&board.panels[shown[0]], &library);
        fields["format"] = board.format.name().into();
        fields["panels"] = board.panels.iter().map(|panel| configuration_json(panel, &library)).collect();
        json_into(out, &fields);
    } else {
        let texts: Vec<String> = shown.iter().map(|at| describe(&board, *at, &library)).collect();
        *out = texts.join("\n");
    }
    Ok(Exit::Pass)
}

fn configuration_json(configuration: &Configuration, library: &Library) -> Value {
    let stated = configuration.values.iter().filter(|value| value.stated);
    let delays = stated
        .filter_map(|value| Some(json!({ "name": value.setting.name, "ms": value.time?.as_ms(), "in": value.holder })));
    let suggested = configuration.identity.panels_in(library);
    json!({
        "node": configuration.place,
        "driver": configuration.driver.name(),
        "compatible": configuration.identity.compatibles.first(),
        "delays": delays.collect::<Value>(),
        "sequence": Schedule::new(configuration).in_words(configuration),
        "suggestions": suggested.iter().map(|panel| panel.id.as_str()).collect::<Value>(),
        "assumptions": configuration.assumptions,
        "warnings": configuration.warnings,
    })
}

fn describe(board: &Board, at: usize, library: &Library) -> String {
    let configuration = &board.panels[at];
    let number =
        if board.panels.len() > 1 { format!("panel {} of {}, ", at + 1, board.panels.len()) } else { String::new() };
    let heading =
        format!("{}: {}, {number}{}", board.paths[0].display(), board.format.name(), configuration.in_words());
    let mut rows = vec![row(["Delay", "Value", "In"])];
    for value in &configuration.values {
        rows.push(row([value.setting.name, &value.time_in_words(), &value.holder]));
    }
    let delays = if rows.len() > 1 { render(&rows) } else { "It has no delay that can be set.\n".to_owned() };
    let unswitched = configuration.wiring.unswitched.iter().map(|(line, why)| format!("{}: {why}", line.in_words()));
    let suggested = configuration.identity.panels_in(library);
    format!("{}\n\n{delays}", printable(&heading))
        + &section("Sequence", Schedule::new(configuration).in_words(configuration))
        + &section("Not switched", unswitched)
        + &section("In the library", suggested.iter().map(|panel| format!("{}: {}", panel.id, panel.title())))
        + &section("Warnings", &configuration.warnings)
        + &section("Assumptions", &configuration.assumptions)
}
