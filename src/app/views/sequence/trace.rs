//! A captured line as one mesh. A stroked path would grow spikes at its sharp turns, and cost far more.

use eframe::egui::{Color32, Mesh, Painter, Pos2, Rangef, Rect, pos2};

const HALF_WIDTH: f32 = 0.7;
/// A column is as wide as the line, so narrower ones would show no more.
pub const COLUMN: f32 = 1.5;
/// Points that are closer than this share a bar.
const CLOSE: f32 = COLUMN + 0.2;

/// Pulses that are too close to tell apart are drawn as a block. `block` is its colour, fainter than the line's.
pub fn paint(painter: &Painter, points: &[Pos2], lane: Rangef, colour: Color32, block: Color32) {
    let (mut mesh, mut bars) = (Mesh::default(), Vec::<Rect>::with_capacity(points.len() / 2));
    let mut upper_edge = Vec::from_iter(points.first().copied());
    for (&from, &to) in points.iter().zip(points.iter().skip(1)) {
        if to.x - from.x > CLOSE {
            add_segment(&mut mesh, from, to, colour);
            upper_edge.extend([from, to]);
        } else if let Some(bar) = bars.last_mut().filter(|bar| to.x - bar.left() <= CLOSE) {
            bar.extend_with(to);
        } else {
            bars.push(Rect::from_two_pos(from, to));
            upper_edge.push(to);
        }
    }
    fill_to(painter, &upper_edge, lane.max, colour.gamma_multiply(0.12));

    mesh.reserve_vertices(4 * bars.len());
    mesh.reserve_triangles(2 * bars.len());
    let is_tall = |bar: &Rect| bar.height() > lane.span() / 2.0;
    for run in bars.chunk_by(|a, b| is_tall(a) && is_tall(b) && b.left() - a.right() <= CLOSE) {
        let colour = if run.len() > 3 { block } else { colour };
        for bar in run {
            mesh.add_colored_rect(bar.expand(HALF_WIDTH), colour);
        }
    }
    painter.add(mesh);
}

fn add_segment(mesh: &mut Mesh, from: Pos2, to: Pos2, colour: Color32) {
    let along = (to - from).normalized() * HALF_WIDTH;
    let (across, first) = (along.rot90(), mesh.vertices.len() as u32);
    for corner in [from - along + across, from - along - across, to + along + across, to + along - across] {
        mesh.colored_vertex(corner, colour);
    }
    mesh.indices.extend([0, 1, 2, 1, 2, 3].map(|corner| first + corner));
}

/// Shades between a line and the horizontal line at `level`.
pub fn fill_to(painter: &Painter, points: &[Pos2], level: f32, colour: Color32) {
    let mut mesh = Mesh::default();
    mesh.reserve_vertices(2 * points.len());
    mesh.reserve_triangles(2 * points.len());
    for (at, point) in (0..).step_by(2).zip(points) {
        mesh.colored_vertex(*point, colour);
        mesh.colored_vertex(pos2(point.x, level), colour);
        if at > 0 {
            mesh.indices.extend([at - 2, at - 1, at, at - 1, at, at + 1]);
        }
    }
    painter.add(mesh);
}
