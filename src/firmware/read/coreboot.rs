//! Reads the settings of Intel's sequencer from coreboot's `devicetree.cb` and `overridetree.cb`.
//!
//! Only `register "name" = "value"` matters here. The value is C, and may run over several lines.

use std::path::Path;

use super::{ConfigurationFault, ReadError};
use crate::firmware::drivers::intel::{
    COREBOOT_PANEL_CFG, COREBOOT_REGISTERS, CYCLE_MASK, CYCLE_UNIT, I915_TAKES_THE_LARGER, PWM_STARTS_EARLY,
    REGISTER_UNIT, SHORT_MASK, Settings,
};
use crate::firmware::{Configuration, Driver, Owner, Setting, Value};
use crate::time::Time;

const PANEL_CFG: &str = "panel_cfg";
/// Apollo Lake has an array with one for each of its two sequencers.
const PANEL_CFG_NAMES: [&str; 3] = [PANEL_CFG, "panel_cfg[0]", "panel_cfg[1]"];
const TEGRA_SETTINGS: [&str; 2] = ["vdd_delay_ms", "pwm_to_bl_delay_ms"];

/// One number or other plain value, under its whole name, such as `panel_cfg.up_delay_ms`.
struct Assignment<'a> {
    name: String,
    text: String,
    path: &'a Path,
    line: usize,
}

pub fn is_statement(line: &str) -> bool {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["chip", folder, ..] => folder.contains('/') && !folder.contains([',', ';']),
        ["register", name, ..] => name.starts_with('"') && line.contains('='),
        _ => false,
    }
}

pub fn read(files: &[(&Path, String)]) -> Result<Vec<Configuration>, ReadError> {
    // Nothing but its name tells a variant's file from the baseboard's.
    let is_override = |path: &Path| crate::store::file_name(path).contains("override");
    let mut in_order: Vec<_> = files.iter().collect();
    in_order.sort_by_key(|(path, _)| is_override(path));
    let mut assignments: Vec<Assignment> = Vec::new();
    for (path, text) in in_order {
        for Register { name, value, line } in registers(text).map_err(|fault| fault.of(path))? {
            // A later register replaces an earlier one of that name, with all its members.
            let is_member = |other: &str| other.strip_prefix(&name).is_some_and(|rest| rest.starts_with(['.', '[']));
            assignments.retain(|old| old.name != name && !is_member(&old.name));
            assignments.extend(members(&name, &value).into_iter().map(|(name, text)| Assignment {
                name,
                text,
                path,
                line,
            }));
        }
    }
    let lacks_base = files.iter().all(|(path, _)| is_override(path));
    let mut panels = Vec::new();
    for name in PANEL_CFG_NAMES {
        panels.extend(configuration(&COREBOOT_PANEL_CFG, name, &format!("{name}."), &assignments, lacks_base)?);
    }
    panels.extend(configuration(&COREBOOT_REGISTERS, "gpu_panel_power", "", &assignments, lacks_base)?);
    match assignments.iter().find(|own| TEGRA_SETTINGS.contains(&own.name.as_str())) {
        _ if !panels.is_empty() => Ok(panels),
        Some(tegra) => {
            Err(ConfigurationFault::CorebootTegra { line: tegra.line, name: tegra.name.clone() }.of(tegra.path))
        }
        None => Err(ConfigurationFault::NoCorebootSettings.of(files[0].0)),
    }
}

/// `None` if the files have none of these settings.
fn configuration(
    settings: &'static Settings,
    place: &str,
    prefix: &str,
    assignments: &[Assignment],
    lacks_base: bool,
) -> Result<Option<Configuration>, ReadError> {
    let find = |name: &str| assignments.iter().rev().find(|own| own.name.strip_prefix(prefix) == Some(name));
    if settings.all().iter().all(|setting| find(setting.name).is_none()) {
        return Ok(None);
    }
    let mut configuration = Configuration::new(Driver::Intel(settings), place);
    for setting in settings.all() {
        let name = setting.name;
        let Some(Assignment { text, path, line, .. }) = find(name) else {
            if lacks_base {
                configuration.warnings.push(format!("{name} may be in the board's devicetree.cb. Give both files."));
            }
            let value = if lacks_base { Value::unknown(setting, place) } else { Value::new(setting, None, place) };
            configuration.values.push(value);
            continue;
        };
        let not_a_number =
            || ConfigurationFault::NotANumber { line: *line, name: name.to_owned(), text: text.clone() }.of(path);
        let count = number(text).ok_or_else(not_a_number)?;
        let (time, overflows) = in_hardware(setting, count, setting == settings.cycle);
        if overflows {
            configuration
                .warnings
                .push(format!("{name} = {count} does not fit its register, which keeps {time} of it."));
        }
        configuration.values.push(Value::new(setting, Some(time), place));
    }
    if find("backlight_pwm_hz").is_some_and(|own| number(&own.text) != Some(0)) {
        configuration.warnings.push(format!("backlight_pwm_hz is set. {PWM_STARTS_EARLY}"));
    }
    configuration.assumptions.push("Nothing has written the sequencer's registers before coreboot does.".to_owned());
    configuration.assumptions.push(I915_TAKES_THE_LARGER.to_owned());
    Ok(Some(configuration))
}

/// The wait that the register ends up with, and whether bits were lost. coreboot masks a value without a check.
fn in_hardware(setting: Setting, count: u32, is_cycle: bool) -> (Time, bool) {
    let count = i64::from(count);
    let register = match (setting.owner, is_cycle) {
        (Owner::CorebootPanelCfg, true) => (count + 99) / 100 + 1,
        (Owner::CorebootPanelCfg, false) => count * 10,
        _ => count,
    };
    let kept = register & i64::from(if is_cycle { CYCLE_MASK } else { SHORT_MASK });
    let time = if is_cycle { CYCLE_UNIT * (kept - 1).max(0) } else { REGISTER_UNIT * kept };
    (time, kept != register)
}

struct Register {
    name: String,
    value: String,
    line: usize,
}

enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
}

fn registers(text: &str) -> Result<Vec<Register>, ConfigurationFault> {
    let tokens = tokens(text)?;
    let mut registers = Vec::new();
    for at in 0..tokens.len() {
        match &tokens[at..] {
            [
                (Token::Word("register"), line),
                (Token::Quoted(name), _),
                (Token::Word("="), _),
                (Token::Quoted(value), _),
                ..,
            ] => {
                let name = name.split_whitespace().collect();
                registers.push(Register { name, value: without_comments(value), line: *line });
            }
            [(Token::Word("register"), line), ..] => {
                return Err(ConfigurationFault::Syntax {
                    line: *line,
                    problem: "a setting is written as register \"name\" = \"value\"",
                });
            }
            _ => {}
        }
    }
    Ok(registers)
}

/// Each with its line.
fn tokens(text: &str) -> Result<Vec<(Token<'_>, usize)>, ConfigurationFault> {
    let (mut tokens, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '"' => {
                // coreboot writes a C string as ""text"".
                let quote = if rest.starts_with("\"\"") && rest[2..].starts_with(|c: char| !c.is_whitespace()) {
                    "\"\""
                } else {
                    "\""
                };
                let inside = &rest[quote.len()..];
                let end = inside
                    .find(quote)
                    .ok_or(ConfigurationFault::Syntax { line, problem: "a quotation mark is not closed" })?;
                tokens.push((Token::Quoted(&inside[..end]), line));
                end + 2 * quote.len()
            }
            _ if first.is_whitespace() => first.len_utf8(),
            _ => {
                let end = rest.find(|c: char| c.is_whitespace() || "#\"".contains(c)).unwrap_or(rest.len());
                tokens.push((Token::Word(&rest[..end]), line));
                end
            }
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    Ok(tokens)
}

fn without_comments(value: &str) -> String {
    let (mut code, mut rest) = (String::new(), value);
    while let Some(start) = rest.find(['/', '#']) {
        code += &rest[..start];
        rest = &rest[start..];
        if let Some(inside) = rest.strip_prefix("/*") {
            rest = inside.split_once("*/").map_or("", |(_, after)| after);
        } else if rest.starts_with("//") || rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else {
            code.push('/');
            rest = &rest[1..];
        }
    }
    code + rest
}

/// The plain values inside a C initializer, each under its whole name. Only the panel's own are looked into.
fn members(name: &str, value: &str) -> Vec<(String, String)> {
    let inside = value.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let Some(inside) = inside.filter(|_| PANEL_CFG_NAMES.contains(&name)) else {
        return vec![(name.to_owned(), value.split_whitespace().collect::<Vec<_>>().join(" "))];
    };
    let mut depth = 0;
    let items = inside.split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    });
    let mut found = Vec::new();
    for (index, item) in items.map(str::trim).filter(|item| !item.is_empty()).enumerate() {
        match item.split_once('=').filter(|_| item.starts_with(['.', '['])) {
            Some((member, value)) => found.extend(members(&format!("{name}{}", member.trim()), value)),
            None => found.extend(members(&format!("{name}[{index}]"), item)),
        }
    }
    found
}

/// A whole number as C writes it, or a product of such numbers.
fn number(text: &str) -> Option<u32> {
    let mut product: u32 = 1;
    for factor in text.trim_start_matches('(').trim_end_matches(')').split('*') {
        let digits = factor.trim().to_ascii_lowercase();
        let digits = digits.trim_end_matches(['u', 'l']);
        let value = match digits.strip_prefix("0x") {
            Some(hex) => u32::from_str_radix(hex, 16),
            None if digits.starts_with('0') => u32::from_str_radix(digits, 8),
            None => digits.parse(),
        };
        product = product.checked_mul(value.ok()?)?;
    }
    Some(product)
}
