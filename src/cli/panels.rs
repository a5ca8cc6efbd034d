//! `panelseq panels`: lists the library, or shows one panel.

use serde_json::{Value, json};

use super::table::{printable, render, row, section};
use super::{Exit, Outcome, display, json_into, library};
use crate::panel::library::{Entry, Library};
use crate::panel::{Basis, Dip, Limit, Panel, Parameter, Signal, Total};

const EXAMPLES: &str = "\
Examples:
  panelseq panels
  panelseq panels --search edp
  panelseq panels b140xw03-v2
  panelseq panels b140xw03-v2 --ron > my-panel.ron
  panelseq panels my-panel.ron";

const COUNTED_LIMITS: &str = "Frames and clocks are timed here as for a capture: a minimum by the slowest video that \
                              the panel allows, and a maximum by the fastest. A plan times them by its own video mode.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A panel's id, or its file
    #[arg(value_name = "ID|FILE")]
    panel: Option<String>,
    /// List only the panels whose model, maker or interface has all of these words
    #[arg(long, value_name = "WORDS", conflicts_with = "panel")]
    search: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the panel's file, as a start for your own
    #[arg(long, requires = "panel", conflicts_with = "json")]
    ron: bool,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let library = library();
    if let Some(id_or_path) = &args.panel {
        let panel = library.find(id_or_path)?;
        if args.json {
            json_into(out, &panel_json(&panel));
        } else {
            *out = if args.ron { panel.to_ron() } else { show(&panel) };
        }
    } else {
        let entries = library.search(args.search.as_deref().unwrap_or_default());
        if args.json {
            json_into(out, &json!({ "panels": entries.into_iter().map(entry_json).collect::<Vec<_>>() }));
        } else {
            *out = list(&library, &entries);
        }
    }
    Ok(Exit::Pass)
}

/// The least sure evidence of any row.
fn evidence(panel: &Panel) -> &'static str {
    panel.parameters.iter().map(|parameter| parameter.evidence).max().unwrap_or_default().word()
}

fn list(library: &Library, entries: &[&Entry]) -> String {
    let mut rows = vec![row(["Id", "Panel", "Interface", "Rows", "Edges", "From"])];
    for Entry { panel, path } in entries {
        let from = path.as_ref().map_or("built in".to_owned(), |path| path.display().to_string());
        let row_count = panel.parameters.len().to_string();
        rows.push(row([&panel.id, &panel.title(), panel.interface_in_words(), &row_count, evidence(panel), &from]));
    }
    let table = if entries.is_empty() { "No panel matches all of these words.\n".to_owned() } else { render(&rows) };
    table + &section("Your own panels go in", library.folder.iter().map(|folder| folder.display().to_string()))
}

fn entry_json(Entry { panel, path }: &Entry) -> Value {
    json!({
        "id": panel.id,
        "name": panel.name,
        "maker": panel.maker,
        "interface": panel.interface_in_words(),
        "evidence": evidence(panel),
        "path": path.as_ref().map(|path| path.display().to_string()),
    })
}

fn show(panel: &Panel) -> String {
    let mut rows = vec![row(["Row", "From", "To", "Min", "Typ", "Max", "Edges", "Meaning"])];
    for parameter in &panel.parameters {
        let Parameter { id, from, to, min, typ, max, meaning, evidence } = parameter;
        let [min, max] = [min, max].map(|limit| limit.as_ref().map(Limit::to_string).unwrap_or_default());
        let typ = typ.map(|typ| typ.to_string()).unwrap_or_default();
        rows.push(row([id, &from.to_string(), &to.to_string(), &min, &typ, &max, evidence.word(), meaning]));
    }
    let sums = panel.totals().iter().map(Total::in_words);
    let rules = panel.state_rules().iter().map(|rule| format!("{}: {}", rule.id, rule.meaning));
    let frames = panel.has_counted_limits().then(|| COUNTED_LIMITS.to_owned());
    let datasheet = panel.datasheet.as_ref().map(|pdf| match pdf.page {
        Some(page) => format!("Read from {}, page {page}.", pdf.file),
        None => format!("Read from {}.", pdf.file),
    });
    let notes = [panel.evidence_caution(), datasheet, frames].into_iter().flatten().chain(panel.notes.clone());
    format!("{} ({})\n\n{}", printable(&panel.title()), panel.id, render(&rows))
        + &section("Signals", panel.signals.iter().map(signal_in_words))
        + &section("Rules", sums.chain(rules))
        + &section("Not checked", panel.not_checked())
        + &display::show(panel)
        + &section("Notes", notes)
        + &display::show_lint(panel)
}

fn signal_in_words(signal: &Signal) -> String {
    let mut facts = vec![format!("{:?}", signal.kind)];
    if let Some(code) = signal.code {
        facts.push(format!("0x{code:02X}"));
    }
    if signal.optional {
        facts.push("optional".to_owned());
    }
    if signal.active_low {
        facts.push("active low".to_owned());
    }
    if let Some(Dip { below, floor, max }) = signal.dip {
        facts.push(format!("may dip from {below} V to {floor} V for {max}"));
    }
    let aliases =
        if signal.aliases.is_empty() { String::new() } else { format!(", also {}", signal.aliases.join(", ")) };
    format!("{} ({}){aliases}", signal.name, facts.join(", "))
}

fn ms(limit: Option<Limit>) -> Option<f64> {
    limit.map(|limit| limit.time.as_ms())
}

fn parameter_json(row: &Parameter) -> Value {
    let strict = |limit: Option<Limit>| limit.is_some_and(|limit| limit.strict.is_some());
    let mut value = json!({
        "id": row.id, "from": row.from, "to": row.to, "meaning": row.in_words(), "evidence": row.evidence.word(),
        "min_ms": ms(row.min), "typ_ms": row.typ.map(|typ| typ.as_ms()), "max_ms": ms(row.max),
        "min_strict": strict(row.min), "max_strict": strict(row.max), "label": row.label(),
    });
    for (side, limit) in [("min", row.min), ("max", row.max)] {
        match limit.map(|limit| limit.basis) {
            Some(Basis::Frames(count)) => value[format!("{side}_frames")] = json!(count),
            Some(Basis::Clocks(count)) => value[format!("{side}_clocks")] = json!(count),
            Some(Basis::Order) => value["order_only"] = json!(true),
            Some(Basis::Time) | None => {}
        }
    }
    value
}

fn panel_json(panel: &Panel) -> Value {
    let signal = |s: &Signal| json!({ "name": s.name, "aliases": s.aliases, "kind": s.kind, "role": s.role });
    let sum = |total: &Total| json!({ "id": total.id, "min_ms": ms(total.limits.min), "max_ms": ms(total.limits.max), "fallback": total.fallback });
    let mut value = json!({
        "id": panel.id,
        "name": panel.name,
        "maker": panel.maker,
        "interface": panel.interface_in_words(),
        "signals": panel.signals.iter().map(signal).collect::<Vec<_>>(),
        "parameters": panel.parameters.iter().map(parameter_json).collect::<Vec<_>>(),
        "sums": panel.totals().iter().map(sum).collect::<Vec<_>>(),
        "rules": panel.state_rules().iter().map(|rule| &rule.id).collect::<Vec<_>>(),
        "notes": panel.notes,
        "not_checked": panel.not_checked(),
        "datasheet": panel.datasheet,
    });
    display::add_json(panel, &mut value);
    value
}
