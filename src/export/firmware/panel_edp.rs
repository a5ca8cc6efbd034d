//! An entry for the table of Linux's panel-edp driver, which finds a panel by its EDID.

use super::delays::{Blank, ChosenDelays, kernel_delays, planned_time_to_video};
use super::linux::{VIDEO_AT_ONCE, add_cautions, delay_fields, device_tree_needs, known_entry, leave_tree_open};
use super::review::latest_answer;
use crate::export::ExportNotes;
use crate::export::text::{block_comment, slug};
use crate::firmware::drivers::linux::{
    DISABLE, ENABLE, HPD_ABSENT, HPD_RELIABLE, PANEL_EDP_FIELDS, POWERED_ON_TO_ENABLE, PREPARE_TO_ENABLE, UNPREPARE,
};
use crate::firmware::kernel::{self, Delays};
use crate::firmware::{Driver, Line, Setting, Value};
use crate::panel::{Direction, EdgeId, Interval, Network, Panel, Role};
use crate::plan::Plan;
use crate::time::Time;

pub const NAME: &str = "panel-edp and pwm-backlight";
const USAGE: &str = "Paste this into drivers/gpu/drm/panel/panel-edp.c. The panel's node is compatible with edp-panel, \
                     and has HPD wired or says no-hpd.";
const CHOSEN_FIELDS: [Setting; 3] = [ENABLE, DISABLE, UNPREPARE];

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let chosen = choose(plan);
    add_cautions(&chosen, notes);
    if kernel_delays(panel).is_none() {
        notes.cautions.extend(shorter_than_for_unknown_panels(&chosen));
    }
    let stated: Vec<Setting> = PANEL_EDP_FIELDS.into_iter().filter(|field| chosen.count(*field) > 0).collect();
    let delays = delay_fields(&chosen, &stated);
    let name = format!("delay_{}", slug(&panel.id, "_"));
    let fields: String = delays.iter().map(|field| format!("\t{field}\n")).collect();

    let mut usage = vec![USAGE.to_owned(), VIDEO_AT_ONCE.to_owned()];
    usage.extend(chosen.raised.clone());
    usage.extend(device_tree_needs(panel, &chosen));
    let table = table_lines(panel, &name, notes);
    let usage: Vec<&str> = usage.iter().map(String::as_str).collect();
    let mut parts = vec![
        block_comment(&notes.paragraphs(&usage)),
        format!("static const struct panel_delay {name} = {{\n{fields}}};\n"),
        format!("/*\n * In edp_panels[], in place of any lines with the same codes:\n *\n{table} */\n"),
    ];
    if let Some(entry) = kernel::compatible_entry_for(panel, Driver::PanelEdp) {
        let (compatible, code) = (&entry.compatible, known_entry(plan, entry, &delays));
        parts.push(format!(
            "/* Boards whose tree says \"{compatible}\" use this entry instead. Replace it too. */\n{code}"
        ));
    }
    parts.join("\n")
}

fn choose(plan: &Plan) -> ChosenDelays {
    let panel = plan.panel();
    let known = kernel_delays(panel);
    let figure = |field| known.as_ref().and_then(|delays| delays.get(field)).unwrap_or_default();
    let mut blank = Blank::new(panel, Driver::PanelEdp, NAME);
    for (field, time) in [
        (HPD_RELIABLE, figure(HPD_RELIABLE).max(earliest_video(plan))),
        (HPD_ABSENT, figure(HPD_ABSENT).max(latest_hpd(plan))),
        (PREPARE_TO_ENABLE, figure(PREPARE_TO_ENABLE)),
        (POWERED_ON_TO_ENABLE, figure(POWERED_ON_TO_ENABLE)),
    ] {
        blank.configuration.values.push(Value::new(field, Some(time), ""));
    }
    blank.keep_values();
    blank.leave_open(&CHOSEN_FIELDS);
    leave_tree_open(&mut blank, panel);
    match known {
        Some(delays) => blank.stay_above(&delays, &CHOSEN_FIELDS.map(|field| (field, field))),
        // A panel needs some frames of video before it shows them, also where its datasheet gives no figure.
        None if !limits_time_to_backlight(panel) => blank.stay_above(&Delays::of_unknown_edid(), &[(ENABLE, ENABLE)]),
        None => {}
    }
    blank.choose_with_pwm_backlight(plan)
}

/// The longest that the driver must wait for HPD, in whole milliseconds.
pub fn latest_hpd(plan: &Plan) -> Time {
    let latest = plan.panel().signal_with(Role::Output).and_then(|hpd| latest_answer(plan, hpd));
    latest.map_or_else(|| planned_time_to_video(plan), |time| time.ceil_to(Time::ms(1)))
}

/// The least time that the datasheet allows from one edge to another. Zero if it has no such limit.
fn least_between(panel: &Panel, from: EdgeId, to: EdgeId) -> Time {
    let network = Network::of(panel.edges().len(), &panel.constraints());
    network.and_then(|network| network.range(Interval { from, to }).low).unwrap_or_default().max(Time::ZERO)
}

/// A quick panel raises HPD at once, so a least time from the supply to video needs a wait of its own.
fn earliest_video(plan: &Plan) -> Time {
    let panel = plan.panel();
    let Some(video) = Line::Video.signal_in(panel) else { return Time::ZERO };
    let up = panel.ramp(panel.supply(), Direction::On).to;
    match least_between(panel, up, panel.on_period(video).from) {
        Time::ZERO => Time::ZERO,
        least => (least + plan.time(up) - plan.switch_time(up)).ceil_to(Time::ms(1)),
    }
}

fn limits_time_to_backlight(panel: &Panel) -> bool {
    let [video, light] =
        [Line::Video, Line::BacklightEnable].map(|line| Some(panel.on_period(line.signal_in(panel)?).from));
    video.zip(light).is_some_and(|(video, light)| least_between(panel, video, light) > Time::ZERO)
}

fn shorter_than_for_unknown_panels(chosen: &ChosenDelays) -> Option<String> {
    let shorter = |field: &Setting| {
        let (own, figure) = (chosen.configuration.time_of(*field), Delays::of_unknown_edid().get(*field)?);
        (own < figure).then(|| format!("{} from {figure} to {own}", field.name))
    };
    let fields: Vec<String> = CHOSEN_FIELDS.iter().filter_map(shorter).collect();
    (!fields.is_empty()).then(|| {
        format!(
            "Linux {} does not know this panel, and so uses long delays for it. This entry shortens {}.",
            kernel::version(),
            fields.join(" and ")
        )
    })
}

/// One line for each EDID code that the kernel or the panel file has for the panel.
fn table_lines(panel: &Panel, delay_name: &str, notes: &mut ExportNotes) -> String {
    let line = |maker: &str, product: &str, name: &str, mode: Option<&str>| {
        let letters: Vec<String> = maker.chars().map(|letter| format!("'{letter}'")).collect();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && !" .-".contains(c), "");
        let (kind, mode) = mode.map_or(("", String::new()), |mode| ("2", format!(", &{mode}")));
        format!(" *\tEDP_PANEL_ENTRY{kind}({}, {product}, &{delay_name}, \"{name}\"{mode}),\n", letters.join(", "))
    };
    let known = kernel::edid_entries_for(panel);
    let mut lines = String::new();
    for entry in &known {
        lines += &line(&entry.maker, &format!("0x{:04x}", entry.product), &entry.name, entry.mode.as_deref());
    }
    if let Some(edid) = &panel.edid {
        let codes = std::iter::once(&edid.product_code).chain(&edid.other_codes);
        for code in codes.filter(|code| known.iter().all(|entry| entry.product != **code)) {
            lines += &line(&edid.manufacturer, &format!("0x{code:04x}"), &panel.name, None);
        }
    }
    if lines.is_empty() {
        let advice = "The panel file has no EDID code, so its line for edp_panels[] is not complete. Read the \
                      manufacturer and the product code with `panelseq edid`, and put them in.";
        notes.cautions.push(advice.to_owned());
        lines = line("XXX", "PRODUCT_CODE", &panel.name, None);
    }
    lines
}
