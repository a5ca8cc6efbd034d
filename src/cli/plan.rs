//! `panelseq plan`: makes or changes a plan, writes it, and prints its results.

use std::path::PathBuf;

use super::{Exit, Outcome, library, pair, results};
use crate::check;
use crate::plan::{Plan, Tolerance};
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  panelseq plan --panel b156rw01-v3 -o board.ron
  panelseq plan --panel b156rw01-v3 --set T1=2ms --set T3=250ms -o board.ron
  panelseq plan --panel b140xw03-v2 --fastest 5ms --late 4ms --ramp-variation 20 -o board.ron
  panelseq plan --from board.ron --fix -o board.ron

A plan that fails is written too, and the exit code is 0. To get the verdict as an exit code, run `panelseq check`.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The panel's id, or its file
    #[arg(long, value_name = "ID|FILE", required_unless_present = "from")]
    panel: Option<String>,
    /// Start from this plan. With --panel, keep its times but use that panel
    #[arg(long, value_name = "PLAN")]
    from: Option<PathBuf>,
    /// Set the value of one row, and keep the others. You can give this more than once
    #[arg(long, value_name = "T3=250ms", value_parser = pair::<Time>)]
    set: Vec<(String, Time)>,
    /// Make the shortest sequence that stays this far from every limit, such as 5ms
    #[arg(long, value_name = "MARGIN")]
    fastest: Option<Time>,
    /// After all other changes, make the smallest change that lets the plan pass
    #[arg(long)]
    fix: bool,
    /// How much longer than asked each software delay may take, such as 4ms
    #[arg(long, value_name = "TIME")]
    late: Option<Time>,
    /// How much slower or faster than planned each ramp may be
    #[arg(long, value_name = "PERCENT")]
    ramp_variation: Option<u8>,
    /// The board or product that the plan is for
    #[arg(long)]
    name: Option<String>,
    /// The file to write
    #[arg(short, long, value_name = "PLAN.ron")]
    output: PathBuf,
}

pub fn run(args: Args, out: &mut String) -> Outcome {
    let panel = args.panel.as_deref().map(|panel| library().find(panel)).transpose()?;
    let mut plan = match (args.from.as_deref().map(Plan::load).transpose()?, panel) {
        (Some(plan), Some(panel)) => plan.moved_to(panel)?,
        (Some(plan), None) => plan,
        (None, panel) => Plan::new(panel.ok_or("name a panel with --panel")?)?,
    };
    let Tolerance { late, ramp_percent } = plan.tolerance;
    plan.tolerance =
        Tolerance { late: args.late.unwrap_or(late), ramp_percent: args.ramp_variation.unwrap_or(ramp_percent) }
            .checked()?;
    plan.name = args.name.unwrap_or(plan.name);
    if args.from.is_none() {
        plan = plan.with_usual_margins()?;
    }
    let mut values = Vec::new();
    for (row, time) in &args.set {
        values.push((plan.panel().parameter_named(row)?, *time));
    }
    if let Some(margin) = args.fastest {
        // The board's ramps are set first, since the fastest plan is built around them.
        plan = plan.with_values(&values)?.fastest(margin)?;
    }
    if !values.is_empty() {
        plan = plan.with_values(&values)?;
    }
    if args.fix {
        plan = plan.fixed()?;
    }
    plan.save(&args.output)?;
    *out = results::in_words(plan.panel(), &check::plan(&plan), &[], false);
    *out += &format!("Wrote {}\n", args.output.display());
    Ok(Exit::Pass)
}
