//! `panelseq export`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;

use super::{Exit, Outcome, library, tell};
use crate::export::{self, Format};
use crate::plan::Plan;
use crate::store;

const EXAMPLES: &str = "\
Examples:
  panelseq export board.ron --format c -o panel_power.h
  panelseq export board.ron --format devicetree -o panel.dtso
  panelseq export board.ron --format linux -o -

Limits that the target cannot meet are printed as cautions, on standard error and in the file. They do not stop the
export.
Exit codes: 0 written, 1 the plan fails and nothing was written, 2 could not run.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The plan
    #[arg(value_name = "PLAN.ron")]
    plan: PathBuf,
    /// What to write
    #[arg(long, ignore_case = true)]
    format: Format,
    /// The file to write, or - to print it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Export a failing plan too. The file says so at its top
    #[arg(long)]
    force: bool,
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.description()))
    }
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let plan = Plan::load(&args.plan)?;
    store::keep_inputs(&args.output, std::slice::from_ref(&args.plan))?;
    library().difference_from(plan.panel()).iter().for_each(|difference| tell("warning", difference));
    let export = match export::plan(&plan, args.format, args.force) {
        Ok(export) => export,
        Err(refusal) => {
            refusal.reasons.iter().for_each(|reason| tell("fail", reason));
            let advice = "Mend it, such as with `panelseq plan --from PLAN --fix`, or add --force";
            tell("error", format!("{} does not pass, so nothing was exported. {advice}.", args.plan.display()));
            return Ok(Exit::Fail);
        }
    };
    export.cautions.iter().for_each(|caution| tell("caution", caution));
    if args.output == Path::new("-") {
        *out = export.text;
    } else {
        store::write(&args.output, export.text.as_bytes())?;
        *out = format!("Wrote {}\n", args.output.display());
    }
    Ok(Exit::Pass)
}
