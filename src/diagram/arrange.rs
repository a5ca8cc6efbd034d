//! Places dimension arrows so that none overlaps another.

use crate::panel::{Interval, Panel};

/// The lane below which a parameter's arrow goes: beside the edge at which it ends, on the side of the other.
pub fn strip_of(panel: &Panel, interval: Interval) -> usize {
    let (from, to) = (panel.edge(interval.from).signal.0, panel.edge(interval.to).signal.0);
    if from < to { to - 1 } else { to }
}

/// A row, counted from 0, for each of some left-to-right extents. Those in one row do not overlap.
pub fn arrange(extents: &[(f64, f64)]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..extents.len()).collect();
    order.sort_by(|a, b| extents[*a].0.total_cmp(&extents[*b].0));
    let (mut rows, mut ends) = (vec![0; extents.len()], Vec::<f64>::new());
    for at in order {
        let (left, right) = extents[at];
        rows[at] = ends.iter().position(|end| *end <= left).unwrap_or(ends.len());
        ends.resize(ends.len().max(rows[at] + 1), right);
        ends[rows[at]] = right;
    }
    rows
}

#[cfg(test)]
mod tests {
    #[test]
    fn overlapping_extents_get_rows_of_their_own() {
        assert_eq!(super::arrange(&[(5.0, 9.0), (0.0, 6.0), (6.0, 7.0), (6.5, 8.0)]), [1, 0, 0, 2]);
    }
}
