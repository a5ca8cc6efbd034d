//! Keeps users' words as words, in markup, comments and identifiers.

use crate::panel::Panel;
use crate::time::Time;

const COMMENT_WIDTH: usize = 76;

/// On one line, without the characters that XML forbids or that reorder source code on screen.
pub fn plain(text: &str) -> String {
    let unsafe_to_show = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{200e}' | '\u{200f}' | '\u{61c}')
            || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(unsafe_to_show, " ")
}

/// For the text or a quoted attribute of HTML, SVG and XML.
pub fn markup(text: &str) -> String {
    let swaps = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    swaps.into_iter().fold(plain(text), |text, (sign, entity)| text.replace(sign, entity))
}

/// Lines of at most `width` characters, unless one word is longer.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in plain(text).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Wrapped paragraphs with `lead` before every line, and an empty line between them.
pub fn line_comment(lead: &str, paragraphs: &[String]) -> String {
    let paragraph = |text: &String| wrap(text, COMMENT_WIDTH).iter().map(|line| format!("{lead} {line}\n")).collect();
    paragraphs.iter().map(paragraph).collect::<Vec<String>>().join(&format!("{lead}\n"))
}

/// A comment of C or of a device tree.
pub fn block_comment(paragraphs: &[String]) -> String {
    let safe: Vec<String> = paragraphs.iter().map(|text| within_comment(text)).collect();
    format!("/*\n{} */\n", line_comment(" *", &safe))
}

/// Text that cannot end a `/* */` comment, open another, or make a trigraph.
pub fn within_comment(text: &str) -> String {
    let mut safe = String::new();
    for c in plain(text).chars() {
        if matches!((safe.chars().next_back(), c), (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
            safe.push(' ');
        }
        safe.push(c);
    }
    safe
}

/// The ASCII letters and digits of a name, in lower case, with `joint` for whatever parts them.
pub fn slug(name: &str, joint: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(joint).to_ascii_lowercase()
}

/// A different identifier for each signal. `style` is given its slug, which is never empty.
pub fn signal_identifiers(panel: &Panel, style: impl Fn(&str) -> String) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for signal in &panel.signals {
        let stem = Some(slug(&signal.name, "_")).filter(|stem| !stem.is_empty()).unwrap_or("signal".to_owned());
        let numbered = (2..).map(|number| style(&format!("{stem}_{number}")));
        let free = std::iter::once(style(&stem)).chain(numbered).find(|name| !names.contains(name));
        names.extend(free);
    }
    names
}

/// Such as `A, B and C`.
pub fn listed(words: &[impl AsRef<str>]) -> String {
    match words {
        [] => String::new(),
        [only] => only.as_ref().to_owned(),
        [rest @ .., last] => {
            format!("{} and {}", rest.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", "), last.as_ref())
        }
    }
}

/// How many whole `unit`s a time is.
pub fn count(time: Time, unit: Time) -> i64 {
    time.as_ps() / unit.as_ps()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_leaves_a_comment() {
        for text in ["*/", "**//", "/*/", "*\u{202e}/", "a ???/\nb", "*\\\n/"] {
            let comment = block_comment(&[text.to_owned()]);
            let inside = &comment[2..comment.len() - 3];
            assert!(!["*/", "/*", "??"].iter().any(|bad| inside.contains(bad)), "{comment}");
        }
    }

    #[test]
    fn markup_is_escaped_once() {
        assert_eq!(markup("<a href=\"x\">&amp;\u{0}"), "&lt;a href=&quot;x&quot;&gt;&amp;amp; ");
    }
}
