//! Makes the PDFs of an invented panel, in several styles. It shares no code with the product.
//!
//! Places are in points from the top left corner of an A4 page.

#![allow(dead_code)]

use std::fmt::Write;

const PAGE_HEIGHT: f64 = 842.0;
const FONTS: &str = "/Font << /Text << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >> \
                     /Signs << /Type /Font /Subtype /Type1 /BaseFont /Symbol >> >>";

/// A page's drawing instructions, one to a line.
#[derive(Debug, Clone, Default)]
pub struct Canvas {
    pub content: String,
    /// Draw lines as thin filled shapes, as word processors do.
    pub fills_lines: bool,
}

impl Canvas {
    /// `≤` and `µ` come from the Symbol font, and what follows `~` up to a space is a subscript.
    pub fn text(&mut self, x: f64, baseline: f64, size: f64, text: &str) -> &mut Self {
        let mut shown = format!("BT {x:.2} {:.2} Td", PAGE_HEIGHT - baseline);
        let mut is_subscript = false;
        for letter in text.chars() {
            is_subscript = letter == '~' || (is_subscript && letter != ' ');
            let (font, code) = match letter {
                '~' => continue,
                '≤' => ("Signs", 0xA3),
                'µ' => ("Signs", b'm'),
                _ => ("Text", letter as u8),
            };
            let (size, rise) = if is_subscript { (size * 0.7, -size * 0.2) } else { (size, 0.0) };
            write!(shown, " /{font} {size:.2} Tf {rise:.2} Ts <{code:02x}> Tj").unwrap();
        }
        self.raw(&format!("{shown} ET"))
    }

    pub fn raw(&mut self, instructions: &str) -> &mut Self {
        writeln!(self.content, "{instructions}").unwrap();
        self
    }

    fn path(&mut self, corners: &[(f64, f64)], paint: &str) {
        let step = |(at, (x, y)): (usize, &(f64, f64))| {
            format!("{x:.2} {:.2} {} ", PAGE_HEIGHT - y, if at == 0 { "m" } else { "l" })
        };
        self.raw(&(corners.iter().enumerate().map(step).collect::<String>() + paint));
    }

    pub fn line(&mut self, corners: &[(f64, f64)]) -> &mut Self {
        if !self.fills_lines {
            self.path(corners, "S");
            return self;
        }
        for pair in corners.windows(2) {
            let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
            let length = (x1 - x0).hypot(y1 - y0);
            let (dx, dy) = (0.4 * (y1 - y0) / length, -0.4 * (x1 - x0) / length);
            self.path(&[(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)], "f");
        }
        self
    }

    /// `widths` are the columns'. A cell that is `^` belongs to the one above it.
    pub fn table(&mut self, left: f64, top: f64, widths: &[f64], rows: &[Vec<String>], is_ruled: bool) -> &mut Self {
        const ROW: f64 = 15.0;
        let bottom = top + ROW * rows.len() as f64;
        let mut x = left;
        for (column, width) in widths.iter().enumerate() {
            for (at, row) in rows.iter().enumerate().filter(|(_, row)| row[column] != "^") {
                let span = 1 + rows[at + 1..].iter().take_while(|row| row[column] == "^").count();
                let y = top + ROW * at as f64;
                self.text(x + 4.0, y + ROW * span as f64 / 2.0 + 3.0, 9.0, &row[column]);
                if is_ruled {
                    self.line(&[(x, y), (x + width, y)]);
                }
            }
            if is_ruled {
                self.line(&[(x, top), (x, bottom), (x + width, bottom), (x + width, top)]);
            }
            x += width;
        }
        self
    }

    /// A grey picture that covers the page, as a scan does.
    pub fn scan(&mut self) -> &mut Self {
        self.raw("q 595 0 0 842 0 0 cm BI /W 2 /H 2 /CS /G /BPC 8 /F /AHx ID f0e0e0f0> EI Q")
    }
}

/// Rows whose cells are parted by `|`, one to a line.
pub fn cells(text: &str) -> Vec<Vec<String>> {
    text.lines().map(|line| line.split('|').map(|cell| cell.trim().to_owned()).collect()).collect()
}

pub fn pdf(pages: &[Canvas]) -> Vec<u8> {
    pdf_with(pages, FONTS, &[], "")
}

/// `more_objects` are numbered from 3.
pub fn pdf_with(pages: &[Canvas], resources: &str, more_objects: &[String], trailer: &str) -> Vec<u8> {
    let first = 3 + more_objects.len();
    let kids: String = (0..pages.len()).map(|at| format!("{} 0 R ", first + 2 * at)).collect();
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!(
            "<< /Type /Pages /Count {} /Kids [{kids}] /MediaBox [0 0 595 842] /Resources << {resources} >> >>",
            pages.len()
        ),
    ];
    objects.extend_from_slice(more_objects);
    for page in pages {
        objects.push(format!("<< /Type /Page /Parent 2 0 R /Contents {} 0 R >>", objects.len() + 2));
        objects.push(format!("<< /Length {} >>\nstream\n{}\nendstream", page.content.len(), page.content));
    }
    let (mut file, mut index) = ("%PDF-1.4\n".to_owned(), "0000000000 65535 f \n".to_owned());
    for (at, object) in objects.iter().enumerate() {
        writeln!(index, "{:010} 00000 n ", file.len()).unwrap();
        writeln!(file, "{} 0 obj\n{object}\nendobj", at + 1).unwrap();
    }
    let (start, count) = (file.len(), objects.len() + 1);
    writeln!(
        file,
        "xref\n0 {count}\n{index}trailer\n<< /Size {count} /Root 1 0 R {trailer} >>\nstartxref\n{start}\n%%EOF"
    )
    .unwrap();
    file.into_bytes()
}

/// A row of the invented panel: its edges, its limits in ms, and its arrow's two ends across the figure.
pub struct Truth {
    pub from: &'static str,
    pub to: &'static str,
    pub min: &'static str,
    pub max: &'static str,
    /// Each end's place, and its lane.
    ends: [(f64, usize); 2],
}

const fn row(
    from: &'static str,
    to: &'static str,
    min: &'static str,
    max: &'static str,
    ends: [(f64, usize); 2],
) -> Truth {
    Truth { from, to, min, max, ends }
}

pub const ROWS: [Truth; 9] = [
    row("VCC rise 10%", "VCC rise 90%", "0.4", "12", [(22.0, 0), (38.0, 0)]),
    row("VCC rise 90%", "LVDS on", "1", "45", [(38.0, 0), (70.0, 1)]),
    row("LVDS on", "LED_EN on", "230", "-", [(70.0, 1), (140.0, 3)]),
    row("PWM on", "LED_EN on", "15", "-", [(110.0, 2), (140.0, 3)]),
    row("LED_EN off", "PWM off", "5", "-", [(180.0, 3), (210.0, 2)]),
    row("LED_EN off", "LVDS off", "210", "-", [(180.0, 3), (250.0, 1)]),
    row("LVDS off", "VCC fall 90%", "2", "55", [(250.0, 1), (282.0, 0)]),
    row("VCC fall 90%", "VCC fall 10%", "-", "14", [(282.0, 0), (298.0, 0)]),
    row("VCC fall 10%", "next VCC rise 10%", "650", "-", [(298.0, 0), (352.0, 0)]),
];

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub scale: f64,
    pub fills_lines: bool,
    /// Arrowheads are two strokes, and not a filled triangle.
    pub open_heads: bool,
    /// Every arrow points in from outside, and not only the narrow ones.
    pub from_outside: bool,
    /// The lines from an arrow to its edges are rows of dashes.
    pub dashed: bool,
    /// Video is a shape with pointed ends.
    pub pointed_bus: bool,
    pub subscripts: bool,
    pub is_ruled: bool,
}

pub const PLAIN: Style = Style {
    scale: 1.0,
    fills_lines: false,
    open_heads: false,
    from_outside: false,
    dashed: false,
    pointed_bus: false,
    subscripts: false,
    is_ruled: true,
};

/// `numbers` are the labels of [`ROWS`].
pub fn figure(page: &mut Canvas, top: f64, numbers: &[usize], style: Style) {
    const HEIGHT: f64 = 28.0;
    const PITCH: f64 = 72.0;
    let at = |x: f64, y: f64| (150.0 + x * style.scale, top + y * style.scale);
    let size = 8.5 * style.scale;
    let draw = |page: &mut Canvas, lane: usize, corners: &[(f64, f64)]| {
        page.line(&corners.iter().map(|(x, up)| at(*x, PITCH * lane as f64 + HEIGHT * (1.0 - up))).collect::<Vec<_>>());
    };
    draw(
        page,
        0,
        &[(0.0, 0.0), (20.0, 0.0), (40.0, 1.0), (280.0, 1.0), (300.0, 0.0), (350.0, 0.0), (370.0, 1.0), (380.0, 1.0)],
    );
    if style.pointed_bus {
        draw(page, 1, &[(0.0, 0.5), (70.0, 0.5), (86.0, 1.0), (234.0, 1.0), (250.0, 0.5), (380.0, 0.5)]);
        draw(page, 1, &[(70.0, 0.5), (86.0, 0.0), (234.0, 0.0), (250.0, 0.5)]);
    }
    for (lane, on, off) in [(1, 70.0, 250.0), (2, 110.0, 210.0), (3, 140.0, 180.0)] {
        if lane > 1 || !style.pointed_bus {
            draw(page, lane, &[(0.0, 0.0), (on, 0.0), (on, 1.0), (off, 1.0), (off, 0.0), (380.0, 0.0)]);
        }
    }
    for (lane, name) in ["Logic supply VCC", "LVDS input", "Dimming (PWM)", "Backlight enable"].into_iter().enumerate()
    {
        page.text(40.0, at(0.0, PITCH * lane as f64 + HEIGHT * 0.7).1, size, name);
    }
    for (x, y, mark) in [(0.0, 24.0, "10%"), (16.0, 5.0, "90%")] {
        page.text(at(x, y).0, at(x, y).1, size * 0.8, mark);
    }
    for (index, (row, number)) in ROWS.iter().zip(numbers).enumerate() {
        let [(left, left_lane), (right, right_lane)] = row.ends;
        // Neighbouring arrows take turns at two heights.
        let y = PITCH * left_lane.min(right_lane) as f64 + HEIGHT + if index % 2 == 0 { 16.0 } else { 34.0 };
        for (x, lane) in row.ends {
            let (upper, lower) =
                ((y - 3.0).min(PITCH * lane as f64 + 2.0), (y + 3.0).max(PITCH * lane as f64 + HEIGHT - 2.0));
            let (step, dash) = if style.dashed { (4.0, 2.0) } else { (lower - upper, lower - upper) };
            for start in (0..).map(|count| upper + step * f64::from(count)).take_while(|start| *start < lower - 0.1) {
                page.line(&[at(x, start), at(x, start + dash)]);
            }
        }
        let outside = style.from_outside || right - left < 18.0;
        for (x, inwards) in [(left, 1.0), (right, -1.0)] {
            let back = if outside { -inwards } else { inwards };
            page.line(&[at(x, y), at(if outside { x + 11.0 * back } else { (left + right) / 2.0 }, y)]);
            let head = [at(x + 5.0 * back, y - 2.0), at(x, y), at(x + 5.0 * back, y + 2.0)];
            if style.open_heads {
                page.line(&head);
            } else {
                page.path(&head, "f");
            }
        }
        let (x, baseline) = at((left + right) / 2.0 - 5.0, y - 3.0);
        page.text(x, baseline, size, &label(*number, style));
    }
}

fn label(number: usize, style: Style) -> String {
    format!("T{}{number}", if style.subscripts { "~" } else { "" })
}

pub fn limits_table(page: &mut Canvas, top: f64, numbers: &[usize], style: Style) {
    let mut rows: Vec<(&usize, &Truth)> = numbers.iter().zip(&ROWS).collect();
    rows.sort_by_key(|(number, _)| **number);
    let lines: String =
        rows.iter().map(|(number, row)| format!("\n{}|{}|-|{}|ms", label(**number, style), row.min, row.max)).collect();
    page.table(140.0, top, &[60.0; 5], &cells(&format!("Symbol|Min.|Typ.|Max.|Unit{lines}")), style.is_ruled);
}

pub fn headed(heading: &str) -> Canvas {
    let mut page = Canvas::default();
    page.text(40.0, 60.0, 12.0, heading);
    page
}

pub const NUMBERS: [usize; 9] = [1, 2, 5, 8, 9, 6, 3, 7, 4];

pub fn sequence_page(numbers: &[usize], style: Style) -> Canvas {
    let mut page = Canvas { fills_lines: style.fills_lines, ..headed("4.2 Power on/off sequence") };
    figure(&mut page, 100.0, numbers, style);
    limits_table(&mut page, 480.0, numbers, style);
    page
}

/// A cover, the contents, the electrical figures, the sequence on page 4, and then pages of other text and tables.
pub fn whole_sheet(page_count: usize) -> Vec<Canvas> {
    let mut cover = headed("Example Displays: product specification");
    cover.text(40.0, 200.0, 14.0, "Model name: XD101AB07 V2");
    let mut contents = headed("Contents");
    contents.text(40.0, 100.0, 10.0, "4.2 Power on/off sequence").text(500.0, 100.0, 10.0, "4");
    let mut general = headed("4.1 Electrical figures");
    general.text(40.0, 100.0, 10.0, "Resolution: 1280 x RGB x 800");
    let volts = "Item|Symbol|Min.|Typ.|Max.|Unit\nLogic supply|VCC|3.1|3.3|3.5|V\nSupply current|ICC|-|200|300|mA";
    general.table(40.0, 130.0, &[90.0, 50.0, 40.0, 40.0, 40.0, 40.0], &cells(volts), true);
    let mut pages = vec![cover, contents, general, sequence_page(&NUMBERS, PLAIN)];
    while pages.len() < page_count {
        let mut page = headed(&format!("4.{} Other timing", pages.len() - 1));
        page.table(
            40.0,
            80.0,
            &[60.0; 4],
            &cells("Symbol|Min.|Max.|Unit\nT1|12|16|ns\nT2|5|-|ns\nTv|810|900|lines"),
            true,
        );
        for line in 0..45 {
            let text =
                "Keep the module away from dust and moisture, and do not press on its glass while it is being mounted.";
            page.text(40.0, 170.0 + 14.0 * f64::from(line), 10.0, text);
        }
        pages.push(page);
    }
    pages
}
