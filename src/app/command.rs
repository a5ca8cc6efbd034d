//! One table gives each command its label, its tooltip and its shortcut.

use eframe::egui::{Button, Key, KeyboardShortcut, Modifiers, Response, Ui};

use super::Action;
use super::state::State;
use super::widgets::field_is_untouched;

/// Each line is a name, a label, a tooltip and, if it has a shortcut, the modifiers and the key.
macro_rules! commands {
    ($($name:ident $label:literal $tip:literal $($modifiers:ident $key:ident)?;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Command { $($name),* }

        impl Command {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label),* }
            }

            pub fn tooltip(self) -> &'static str {
                match self { $(Self::$name => $tip),* }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self { $(Self::$name => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?),* }
            }
        }
    };
}

const PLAIN: Modifiers = Modifiers::NONE;
/// Cmd on macOS, and Ctrl elsewhere.
const CMD: Modifiers = Modifiers::COMMAND;
const CMD_SHIFT: Modifiers = CMD.plus(Modifiers::SHIFT);

commands! {
    NewPlan "New plan" "Start again from a passing plan" CMD N;
    ChoosePanel "Choose a panel…" "The panel to plan for and to check against" CMD P;
    Open "Open…" "Open a datasheet's PDF, a board's configuration, a capture, a plan, a panel, a bench or an EDID" CMD O;
    OpenDatasheet "New panel from a PDF…" "Read the power sequence from a datasheet, and confirm it beside the figure";
    OpenBoard "Open a board's configuration…" "A compiled device tree, an Intel VBT or coreboot's devicetree.cb";
    ConfirmPanel "Confirm with my PDF…" "Show your datasheet beside this panel, and confirm its rows one by one";
    OpenPath "Open by path…" "Type the path of a file" CMD L;
    Save "Save" "Save the plan, with a copy of its panel; in the editor, save the panel" CMD S;
    SaveAs "Save plan as…" "Save the plan under another name" CMD_SHIFT S;
    Export "Export…" "Turn the plan into C, Rust, a device tree, a picture and more" CMD E;
    Quit "Quit" "Close panelseq" CMD Q;
    Undo "Undo" "Undo the last change" CMD Z;
    Redo "Redo" "Make the change again" CMD_SHIFT Z;
    Fastest "Fastest plan" "The shortest valid plan that keeps the margin from every limit" CMD_SHIFT F;
    Fix "Fix" "Move each failing row inside its limits, by your margin" CMD Period;
    UsualMargins "Reset to usual margins" "A passing plan with margin on every side";
    Details "Tolerances and notes…" "How late a delay may run and how much a ramp may vary; the plan's name and notes" CMD T;
    UseLibraryPanel "Use the library's version" "Move this plan to the library's version of its panel";
    OpenCapture "Open a capture…" "One file from a scope or a logic analyzer, or several that were recorded together" CMD_SHIFT O;
    AddCapture "Add a capture…" "Another capture of the same board, such as one with other probes" CMD_SHIFT A;
    AddFile "Add a file recorded with it…" "Put another file on this capture's time axis, such as a logic analyzer's beside a scope's";
    Reload "Reload" "Read the capture's files again" PLAIN F5;
    ImportSettings "Import settings…" "Set the time column, unit, sample rate, scale or offset" CMD I;
    CloseCapture "Close capture" "Free the capture's memory" CMD W;
    Report "Save report…" "An HTML report to sign" CMD R;
    CycleToPlan "Make a plan from this cycle" "Replace the plan with the measured times";
    SaveBench "Save bench…" "Keep the captures, their mappings and import settings, for next time and for the command line";
    ForgetBench "Reset" "Forget the mapping and settings, and map by name";
    PreviousCycle "Previous cycle" "Show the cycle before this one" PLAIN PageUp;
    NextCycle "Next cycle" "Show the cycle after this one" PLAIN PageDown;
    WorstCycle "Worst cycle" "Show the cycle with the worst result" PLAIN W;
    Fit "Fit" "Fit the cycle into the view" PLAIN F;
    FitAll "Whole capture" "Fit the whole capture into the view" PLAIN A;
    ZoomIn "Zoom in" "Zoom in on time; the wheel does so at the pointer" PLAIN I;
    ZoomOut "Zoom out" "Zoom out of time" PLAIN O;
    Compress "Compress idle time" "Draw long waits short, so that you can see both the ramps and the off time" PLAIN X;
    Cursors "Cursors" "Two cursors that snap to edges and show their distance" PLAIN C;
    SwapCursors "Swap cursors" "Let the keys move the other cursor" PLAIN V;
    PreviousEdge "Previous edge" "Move cursor A to the edge before it" CMD ArrowLeft;
    NextEdge "Next edge" "Move cursor A to the edge after it" CMD ArrowRight;
    GoToTable "Go to the table" "Select the first row. Tab selects the next" PLAIN T;
    GoToEdges "Go to the edges" "Select the plan's first edge. Tab selects the next" PLAIN E;
    Shortcuts "Shortcuts" "List what the keys and the mouse do" PLAIN F1;
    About "About" "The version and the licence";
}

impl Command {
    /// The command whose shortcut was just pressed. Only Quit works from a dialog.
    pub fn pressed(ui: &Ui, is_in_dialog: bool) -> Option<Self> {
        let mut shortcuts: Vec<(Self, KeyboardShortcut)> =
            Self::ALL.iter().filter_map(|command| Some((*command, command.shortcut()?))).collect();
        shortcuts.push((Self::Redo, KeyboardShortcut::new(CMD, Key::Y)));
        shortcuts.retain(|(command, _)| !is_in_dialog || *command == Self::Quit);
        if ui.text_edit_focused() {
            shortcuts.retain(|(command, keys)| !command.is_left_to_text_field(*keys, ui));
        }
        // Ctrl+S matches Ctrl+Shift+S too, so the shortcuts with Shift are tried first.
        shortcuts.sort_by_key(|(_, keys)| !keys.modifiers.shift);
        let (command, _) =
            shortcuts.into_iter().find(|(_, keys)| ui.input_mut(|input| input.consume_shortcut(keys)))?;
        Some(command)
    }

    /// Whether a text field that has the keyboard needs these keys itself.
    fn is_left_to_text_field(self, keys: KeyboardShortcut, ui: &Ui) -> bool {
        match self {
            Self::PreviousEdge | Self::NextEdge => true,
            Self::Undo | Self::Redo => !field_is_untouched(ui),
            _ => keys.modifiers.is_none() && !matches!(keys.logical_key, Key::F1 | Key::F5),
        }
    }

    pub fn is_enabled(self, state: &State) -> bool {
        let cycles = state.session.as_ref().and_then(|session| Some((session.cycle, session.report()?.cycles)));
        match self {
            Self::PreviousCycle | Self::NextCycle if state.datasheet_in_front().is_some() => true,
            Self::Undo => state.can_undo(),
            Self::Redo => state.can_redo(),
            Self::Fix => state.open_plan.report().verdict != crate::check::Status::Pass,
            Self::AddCapture
            | Self::AddFile
            | Self::Reload
            | Self::ImportSettings
            | Self::CloseCapture
            | Self::SaveBench => state.session.is_some(),
            Self::Report | Self::CycleToPlan | Self::WorstCycle => cycles.is_some(),
            Self::PreviousCycle => cycles.is_some_and(|(cycle, _)| cycle > 1),
            Self::NextCycle => cycles.is_some_and(|(cycle, count)| cycle < count),
            _ => true,
        }
    }

    pub fn shortcut_text(self, ui: &Ui) -> String {
        self.shortcut().map(|keys| ui.format_shortcut(&keys)).unwrap_or_default()
    }

    pub fn button(self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> Response {
        self.button_as(Button::new(self.label()), ui, state, out)
    }

    pub fn menu_item(self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> Response {
        self.button_as(Button::new(self.label()).shortcut_text(self.shortcut_text(ui)), ui, state, out)
    }

    /// With a button of the caller's own look or label.
    pub fn button_as(self, button: Button, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> Response {
        let keys = self.shortcut().map(|_| format!(" ({})", self.shortcut_text(ui))).unwrap_or_default();
        let response =
            ui.add_enabled(self.is_enabled(state), button).on_hover_text(format!("{}{keys}", self.tooltip()));
        if response.clicked() {
            out.push(Action::Command(self));
        }
        response
    }
}
