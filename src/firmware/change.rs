//! New values for a configuration, written as lines that can be pasted into its source.

use super::{Configuration, Owner, Value};
use crate::time::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Change {
    /// An index into [`Configuration::values`].
    pub value: usize,
    pub time: Time,
}

impl Change {
    /// Such as `off-on-delay-us = 512000 (512 ms)`.
    pub fn in_words(self, configuration: &Configuration) -> String {
        let setting = configuration.values[self.value].setting;
        let mut words = format!("{} = {}", setting.name, setting.count_of(self.time));
        if setting.unit != Time::ms(1) {
            words += &format!(" ({})", self.time);
        }
        if matches!(setting.owner, Owner::KernelTable | Owner::BacklightRegulator) {
            words += &format!(" in {}", setting.owner.in_words());
        }
        words
    }
}

/// One block for each node or table entry that changes.
pub fn lines_to_paste(configuration: &Configuration, changes: &[Change]) -> String {
    let mut groups: Vec<(&Value, String)> = Vec::new();
    for change in changes {
        let value = &configuration.values[change.value];
        let line = assignment(value, change.time);
        match groups.iter_mut().find(|(first, _)| first.holder == value.holder) {
            Some((_, lines)) => *lines += &line,
            None => groups.push((value, line)),
        }
    }
    let blocks: Vec<String> = groups.iter().map(|(first, lines)| block(configuration, first, lines)).collect();
    blocks.join("\n")
}

fn assignment(value: &Value, time: Time) -> String {
    let (name, count) = (value.setting.name, value.setting.count_of(time));
    match value.setting.owner {
        Owner::PanelNode | Owner::PanelRegulator | Owner::BacklightNode | Owner::BacklightRegulator => {
            format!("\t{name} = <{count}>;\n")
        }
        Owner::KernelTable | Owner::CorebootPanelCfg => format!("\t.{name} = {count},\n"),
        Owner::CorebootRegister => format!("register \"{name}\" = \"{count}\"  # {time}\n"),
        Owner::Vbt => format!("{name} = {count}  # {time}\n"),
    }
}

fn block(configuration: &Configuration, first: &Value, lines: &str) -> String {
    // The name comes from the user's file, and must not end the comment that it stands in.
    let holder = first.holder.replace(|c: char| c.is_control() || "*{};".contains(c), "_");
    match first.setting.owner {
        Owner::KernelTable => {
            format!("/* drivers/gpu/drm/panel/{}.c: {holder} */\n{lines}", configuration.driver.name())
        }
        Owner::CorebootRegister => lines.to_owned(),
        Owner::CorebootPanelCfg => format!("# In register \"{holder}\":\n{lines}"),
        Owner::Vbt => format!("# In a VBT editor, for {holder}:\n{lines}"),
        _ if holder.starts_with('/') => format!("&{{{holder}}} {{\n{lines}}};\n"),
        _ => format!("/* In the node {holder}: */\n{lines}"),
    }
}
