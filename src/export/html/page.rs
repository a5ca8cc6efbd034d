//! The parts of a page. Everything given as text is escaped here; only a [`HtmlCell`] can carry markup.

use crate::check::{Cells, Finding, Report, Status};
use crate::export::GENERATOR;
use crate::export::figure::pen::FONT;
use crate::export::figure::{Figure, WIDTH};
use crate::export::text::markup;
use crate::panel::{Evidence, Panel};

pub struct HtmlCell(pub String);

impl HtmlCell {
    pub fn text(text: impl AsRef<str>) -> Self {
        Self(markup(text.as_ref()))
    }

    /// A sign and a word, so that it reads without colour.
    pub fn status(status: Status) -> Self {
        let sign = match status {
            Status::Pass => '✓',
            Status::Waived => '◇',
            Status::Unmeasured => '?',
            Status::Marginal => '△',
            Status::Fail => '✗',
        };
        Self(format!("<span class=\"status {status}\">{sign} {status}</span>"))
    }
}

pub enum HtmlColumn {
    Words(&'static str),
    Numbers(&'static str),
}

#[derive(Default)]
pub struct HtmlPage {
    body: String,
}

impl HtmlPage {
    pub fn title(&mut self, title: &str, subtitle: &str) {
        self.body += &format!("<h1>{}</h1>\n", markup(title));
        self.aside(subtitle);
    }

    pub fn heading(&mut self, heading: &str) {
        self.body += &format!("<h2>{}</h2>\n", markup(heading));
    }

    pub fn aside(&mut self, text: &str) {
        self.body += &format!("<p class=\"muted\">{}</p>\n", markup(text));
    }

    /// A box in the status's colour. The first of `sentences` stands beside `word`.
    pub fn banner(&mut self, status: Status, word: &str, sentences: &[String]) {
        let sentences = sentences.iter().map(|sentence| markup(sentence)).collect::<Vec<_>>().join("</p>\n<p>");
        self.body +=
            &format!("<div class=\"verdict {status}\"><p><strong>{}</strong> {sentences}</p></div>\n", markup(word));
    }

    /// Left out when there is nothing to list.
    pub fn list(&mut self, heading: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let items: String = items.into_iter().map(|item| format!("<li>{}</li>\n", markup(item.as_ref()))).collect();
        if !items.is_empty() {
            self.heading(heading);
            self.body += &format!("<ul>\n{items}</ul>\n");
        }
    }

    /// What `fill` adds is kept on one sheet where it fits.
    pub fn whole(&mut self, fill: impl FnOnce(&mut Self)) {
        self.body += "<section class=\"whole\">\n";
        fill(self);
        self.body += "</section>\n";
    }

    pub fn figure(&mut self, heading: &str, figure: &Figure) {
        self.whole(|page| {
            page.heading(heading);
            page.body += &format!(
                "<svg class=\"figure\" viewBox=\"0 0 {WIDTH} {}\" font-family=\"{FONT}\" role=\"img\" aria-label=\"{}\">\n{}</svg>\n",
                figure.height,
                markup(heading),
                figure.elements
            );
        });
    }

    /// Each row may have a status, which tints it. A column with nothing in it is left out.
    pub fn table<const N: usize>(&mut self, columns: [HtmlColumn; N], rows: &[(Option<Status>, [HtmlCell; N])]) {
        let used: Vec<usize> = (0..N).filter(|at| rows.iter().any(|(_, cells)| !cells[*at].0.is_empty())).collect();
        let cell = |tag: &str, at: usize, content: &str| match columns[at] {
            HtmlColumn::Words(_) => format!("<{tag}>{content}</{tag}>"),
            HtmlColumn::Numbers(_) => format!("<{tag} class=\"number\">{content}</{tag}>"),
        };
        let heading = |at: &usize| match columns[*at] {
            HtmlColumn::Words(name) | HtmlColumn::Numbers(name) => cell("th", *at, name),
        };
        let head: String = used.iter().map(heading).collect();
        self.body += &format!("<div class=\"scroll\"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n");
        for (status, cells) in rows {
            let class = status.map(|status| format!(" class=\"{status}\"")).unwrap_or_default();
            let cells: String = used.iter().map(|at| cell("td", *at, &cells[*at].0)).collect();
            self.body += &format!("<tr{class}>{cells}</tr>\n");
        }
        self.body += "</tbody>\n</table></div>\n";
    }

    /// Each cause, with the results that follow from it below.
    pub fn causes(&mut self, report: &Report) {
        let mut items = String::new();
        for (headline, lines) in report.what_happened() {
            let lines: String = lines.iter().map(|line| format!("<li>{}</li>\n", markup(line))).collect();
            items += &format!("<li><strong>{}</strong>\n<ul>\n{lines}</ul></li>\n", markup(&headline));
        }
        if !items.is_empty() {
            self.heading("What happened");
            self.body += &format!("<ol>\n{items}</ol>\n");
        }
    }

    /// With several captures, each result names its file.
    pub fn results(&mut self, panel: &Panel, report: &Report, findings: &[Finding]) {
        use HtmlColumn::{Numbers, Words};
        let row = |finding: &Finding| {
            let Cells { meaning, min, value, max, margin, range, evidence } = finding.cells(panel);
            let edges = if evidence == Evidence::Own { "" } else { evidence.word() };
            let place = if report.captures.len() > 1 { report.place_of(finding.cycle) } else { String::new() };
            let [id, meaning, min, value, max, margin, range, edges, place] =
                [&finding.id, &meaning, &min, &value, &max, &margin, &range, edges, &place].map(HtmlCell::text);
            let mut status = HtmlCell::status(finding.status);
            status.0 += if finding.counts() { "" } else { "*" };
            (Some(finding.status), [id, meaning, min, value, max, margin, status, range, edges, place])
        };
        let columns = [
            Words("Result"),
            Words("Meaning"),
            Numbers("Min"),
            Numbers("Value"),
            Numbers("Max"),
            Numbers("Margin"),
            Words("Status"),
            Numbers("Range"),
            Words("Edges"),
            Words("From"),
        ];
        self.table(columns, &findings.iter().map(row).collect::<Vec<_>>());
        if findings.iter().any(|finding| !finding.cells(panel).range.is_empty()) {
            self.aside("The true value lies in the range. The margin and the status go by its worse end.");
        }
        if findings.iter().any(|finding| !finding.counts()) {
            self.aside("* Measured in another cycle, so it does not bear on the verdict.");
        }
    }

    /// It may land on a sheet of its own, so it repeats what is being signed.
    pub fn signatures(&mut self, title: &str, report: &Report, roles: &[&str]) {
        self.whole(|page| {
            page.heading("Sign-off");
            let (verdict, summary) = (HtmlCell::status(report.verdict).0, markup(report.summary()));
            page.body += &format!("<p>{}: {verdict}. {summary}.</p>\n", markup(title));
            let line = |role: &&str| format!("<div>{role}</div><div>Signature</div><div>Date</div>\n");
            page.body += &format!("<div class=\"signatures\">\n{}</div>\n", roles.iter().map(line).collect::<String>());
        });
    }

    pub fn finish(self, title: &str) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{}<footer>Written by {GENERATOR}.</footer>\n\
             </body>\n</html>\n",
            markup(title),
            include_str!("page.css").replace('\r', ""),
            self.body
        )
    }
}
