//! Puts a pasted table into a panel, and finds the template whose numbering it has.

use super::{Row, Table};
use crate::datasheet::template::{self, Oddity};
use crate::panel::{Definition, Limits, Sum};

/// What a panel's numbering gains for each label that it shares with the table. It loses 1 for each that it does not.
const SHARED_LABEL: i64 = 2;
/// What it loses for each row whose figures do not suit its edges.
const ODD_ROW: i64 = 4;

impl Row {
    /// Its place among the panel's rows: by its exact label, or else in any letter case.
    pub fn place_in(&self, panel: &Definition) -> Option<usize> {
        place_of(&self.id, panel)
    }

    /// Why its figures look wrong for the edges that its label has in this panel, if they do.
    pub fn oddity_in(&self, panel: &Definition) -> Option<Oddity> {
        template::oddity(panel, &panel.parameters[self.place_in(panel)?], Limits { min: self.min, max: self.max })
    }

    /// As a sum of the panel's rows, if it has them all.
    pub fn sum_in(&self, panel: &Definition) -> Option<Sum> {
        let of =
            self.id.split('+').map(|id| Some(panel.parameters[place_of(id, panel)?].id.clone())).collect::<Option<_>>();
        let sum = Sum { of: of?, min: self.min, max: self.max, fallback: self.fallback, caution: String::new() };
        self.is_sum().then_some(sum)
    }
}

fn place_of(id: &str, panel: &Definition) -> Option<usize> {
    let labels = || panel.parameters.iter().map(|parameter| parameter.id.as_str());
    labels().position(|label| label == id).or_else(|| labels().position(|label| label.eq_ignore_ascii_case(id)))
}

impl Table {
    /// Sets the figures of the panel's rows and sums. Gives back the rows that the panel lacks.
    pub fn apply(&self, panel: &mut Definition) -> Vec<Row> {
        let mut lacking = Vec::new();
        for row in &self.rows {
            if let Some(at) = row.place_in(panel) {
                let parameter = &mut panel.parameters[at];
                (parameter.min, parameter.typ, parameter.max) = (row.min, row.typ, row.max);
            } else if let Some(sum) = row.sum_in(panel) {
                match panel.sums.iter_mut().find(|old| old.of == sum.of) {
                    Some(old) => *old = Sum { caution: old.caution.clone(), ..sum },
                    None => panel.sums.push(sum),
                }
            } else {
                lacking.push(row.clone());
            }
        }
        lacking
    }

    /// The labels of the panel's rows and sums that the table does not give.
    pub fn missing_from(&self, panel: &Definition) -> Vec<String> {
        let given = |at| self.rows.iter().any(|row| row.place_in(panel) == Some(at));
        let rows = panel.parameters.iter().enumerate().filter(|(at, _)| !given(*at)).map(|(_, row)| row.id.clone());
        let sums = panel
            .sums
            .iter()
            .filter(|sum| self.rows.iter().filter_map(|row| row.sum_in(panel)).all(|own| own.of != sum.of));
        rows.chain(sums.map(|sum| sum.of.join("+"))).collect()
    }

    /// Higher for a panel whose labels and edges suit the table better.
    pub fn suits(&self, panel: &Definition) -> i64 {
        let shared = self.rows.iter().filter(|row| row.place_in(panel).is_some()).count();
        let unused = self.missing_from(panel).iter().filter(|id| !id.contains('+')).count();
        SHARED_LABEL * shared as i64 - ODD_ROW * self.odd_rows(panel) as i64 - unused as i64
    }

    fn odd_rows(&self, panel: &Definition) -> usize {
        self.rows.iter().filter_map(|row| row.oddity_in(panel)).count()
    }
}

/// The template whose numbering the table most likely has. None of its rows may look odd.
pub fn best_template(table: &Table) -> Option<Definition> {
    let fits = |template: &Definition| table.suits(template) > 0 && table.odd_rows(template) == 0;
    template::all().into_iter().rev().filter(fits).max_by_key(|template| table.suits(template))
}
