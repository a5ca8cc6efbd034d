//! `panelseq panels`

use serde_json::{Value, json};

use super::table::{printable, render, row, section};
use super::{Exit, Outcome, display, json_into, library};
use crate::panel::library::{Entry, Library};
use crate::panel::{Limit, Panel};

const EXAMPLES: &str = "\
Examples:
  panelseq panels
  panelseq panels b140xw03-v2
  panelseq panels b140xw03-v2 --ron > my-panel.ron
  panelseq panels my-panel.ron";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A panel's id, or its file
    #[arg(value_name = "ID|FILE")]
    panel: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the panel's file, as a start for your own
    #[arg(long, requires = "panel", conflicts_with = "json")]
    ron: bool,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let library = library();
    match (args.panel.map(|panel| library.find(&panel)).transpose()?, args.json) {
        (None, false) => *out = list(&library),
        (None, true) => {
            json_into(out, &json!({ "panels": library.entries.iter().map(entry_json).collect::<Vec<_>>() }))
        }
        (Some(panel), false) if args.ron => *out = panel.to_ron(),
        (Some(panel), false) => *out = show(&panel),
        (Some(panel), true) => json_into(out, &panel_json(&panel)),
    }
    Ok(Exit::Pass)
}

fn evidence(panel: &Panel) -> &'static str {
    panel.parameters.iter().map(|parameter| parameter.evidence).max().unwrap_or_default().word()
}

fn list(library: &Library) -> String {
    let mut rows = vec![row(["Id", "Panel", "Rows", "Edges", "From"])];
    for Entry { panel, path } in &library.entries {
        let from = path.as_ref().map_or("built in".to_owned(), |path| path.display().to_string());
        rows.push(row([&panel.id, &panel.title(), &panel.parameters.len().to_string(), evidence(panel), &from]));
    }
    render(&rows) + &section("Your own panels go in", library.folder.iter().map(|folder| folder.display().to_string()))
}

fn entry_json(Entry { panel, path }: &Entry) -> Value {
    let path = path.as_ref().map(|path| path.display().to_string());
    json!({ "id": panel.id, "name": panel.name, "maker": panel.maker, "evidence": evidence(panel), "path": path })
}

fn show(panel: &Panel) -> String {
    let mut rows = vec![row(["Row", "From", "To", "Min", "Typ", "Max", "Edges", "Meaning"])];
    for p in &panel.parameters {
        let [min, max] = [p.min, p.max].map(|limit| limit.as_ref().map(Limit::to_string).unwrap_or_default());
        let typ = p.typ.map(|typ| typ.to_string()).unwrap_or_default();
        rows.push(row([
            &p.id,
            &p.from.to_string(),
            &p.to.to_string(),
            &min,
            &typ,
            &max,
            p.evidence.word(),
            &p.meaning,
        ]));
    }
    let signal = |s: &crate::panel::Signal| {
        let aliases = if s.aliases.is_empty() { String::new() } else { format!(", also {}", s.aliases.join(", ")) };
        format!("{} ({:?}){aliases}", s.name, s.kind)
    };
    let sum = |total: &crate::panel::Total| {
        let when = if total.fallback { " if one of them misses its own limit" } else { "" };
        format!("{} must be {}{when}. {}", total.id, total.limits, total.caution)
    };
    let rules = panel.state_rules().iter().map(|rule| format!("{}: {}", rule.id, rule.meaning));
    format!("{} ({})\n\n{}", printable(&panel.title()), panel.id, render(&rows))
        + &section("Signals", panel.signals.iter().map(signal))
        + &section("Rules", panel.totals().iter().map(sum).chain(rules))
        + &display::show(panel)
        + &section("Notes", panel.evidence_caution().iter().chain(&panel.notes))
        + &display::show_lint(panel)
}

fn panel_json(panel: &Panel) -> Value {
    let ms = |limit: Option<Limit>| limit.map(|limit| limit.time.as_ms());
    let strict = |limit: Option<Limit>| limit.is_some_and(|limit| limit.strict.is_some());
    let parameters = panel.parameters.iter().map(|p| {
        json!({
            "id": p.id, "from": p.from, "to": p.to, "meaning": p.in_words(), "evidence": p.evidence.word(),
            "min_ms": ms(p.min), "typ_ms": p.typ.map(|typ| typ.as_ms()), "max_ms": ms(p.max),
            "min_strict": strict(p.min), "max_strict": strict(p.max),
        })
    });
    let sums = panel
        .totals()
        .iter()
        .map(|t| json!({ "id": t.id, "min_ms": ms(t.limits.min), "max_ms": ms(t.limits.max), "fallback": t.fallback }));
    let mut value = json!({
        "id": panel.id,
        "name": panel.name,
        "maker": panel.maker,
        "signals": panel.signals.iter().map(|s| json!({ "name": s.name, "aliases": s.aliases })).collect::<Vec<_>>(),
        "parameters": parameters.collect::<Vec<_>>(),
        "sums": sums.collect::<Vec<_>>(),
        "rules": panel.state_rules().iter().map(|rule| &rule.id).collect::<Vec<_>>(),
        "notes": panel.notes,
    });
    display::add_json(panel, &mut value);
    value
}
