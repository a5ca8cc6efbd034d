//! Chooses the renderer, and moves on to the other when it does not start.
//!
//! wgpu finds no device on some old GPUs, and OpenGL fails over Remote Desktop. A process gets one event loop, and a
//! failed driver may leave anything behind, so each attempt is a new start of the program. Its environment tells it
//! what has failed so far.

use std::convert::Infallible;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, io, panic, thread};

use eframe::{CreationContext, Renderer};

use super::StartupError;

/// The user's choice of the renderer to try first.
const CHOICE: &str = "PANELSEQ_RENDERER";
/// From one attempt to the next: a line of `name: cause` for each renderer that has failed.
const FAILURES: &str = "PANELSEQ_RENDERER_FAILURES";
/// Each renderer's name, in the order in which they are tried.
const RENDERERS: &[(&str, Renderer)] = &[
    #[cfg(feature = "wgpu")]
    ("wgpu", Renderer::Wgpu),
    ("opengl", Renderer::Glow),
];
/// The choices. A build without wgpu accepts both too, so that one setting serves every build.
const NAMES: [&str; 2] = ["wgpu", "opengl"];
/// A renderer that has drawn this many frames has started. The user cannot have changed anything by then.
const FIRST_FRAMES: u32 = 5;
/// Enough for a driver's reason, and little enough for a message box.
const MAX_CAUSE_CHARS: usize = 300;

#[derive(Debug, Clone)]
pub struct Attempt {
    name: &'static str,
    renderer: Renderer,
    earlier_failures: String,
    frames: Arc<AtomicU32>,
}

impl Attempt {
    pub fn from_environment() -> Result<Self, StartupError> {
        let read = |name| env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        Self::next(&read(CHOICE), read(FAILURES))
    }

    fn next(choice: &str, failures: String) -> Result<Self, StartupError> {
        let is_chosen = |name: &str| name.eq_ignore_ascii_case(choice.trim());
        if !choice.is_empty() && !NAMES.into_iter().any(is_chosen) {
            return Err(StartupError::UnknownRenderer(choice.to_owned()));
        }
        let untried =
            RENDERERS.iter().copied().filter(|(name, _)| !failures.lines().any(|line| line.starts_with(name)));
        match untried.min_by_key(|(name, _)| !is_chosen(name)) {
            Some((name, renderer)) => Ok(Self { name, renderer, earlier_failures: failures, frames: Arc::default() }),
            None => Err(StartupError::NoRenderer { failures }),
        }
    }

    pub fn renderer(&self) -> Renderer {
        self.renderer
    }

    /// Acts in the hook, because a panic cannot always unwind through the system's event loop.
    pub fn watch_for_panics(&self) {
        let (attempt, drawing_thread, usual) = (self.clone(), thread::current().id(), panic::take_hook());
        panic::set_hook(Box::new(move |panic| {
            if attempt.is_starting() && thread::current().id() == drawing_thread {
                attempt.failed(panic.payload_as_str().unwrap_or("it panicked"));
            }
            usual(panic);
        }));
    }

    pub fn watch_first_frames(&self, creation: &CreationContext) {
        let attempt = self.clone();
        creation.egui_ctx.on_end_pass(
            "first frames",
            Arc::new(move |ui| {
                if attempt.is_starting() {
                    attempt.frames.fetch_add(1, Ordering::Relaxed);
                    ui.request_repaint();
                }
            }),
        );
        #[cfg(feature = "wgpu")]
        if let Some(state) = &creation.wgpu_render_state {
            let attempt = self.clone();
            state.device.set_device_lost_callback(move |reason, cause| {
                if reason != eframe::wgpu::DeviceLostReason::Destroyed {
                    attempt.failed(&format!("the device was lost: {cause}"));
                }
            });
        }
    }

    /// Starts the program again for the next attempt. It returns only if that is too late or not possible.
    pub fn failed(&self, cause: &str) -> StartupError {
        if !self.is_starting() {
            return StartupError::RendererStopped { renderer: self.name, cause: cause.to_owned() };
        }
        let failures = self.failures_with(cause);
        let Err(cause) = start_again(&failures);
        StartupError::CannotRestart { failures, cause }
    }

    fn is_starting(&self) -> bool {
        self.frames.load(Ordering::Relaxed) <= FIRST_FRAMES
    }

    fn failures_with(&self, cause: &str) -> String {
        let words = cause.split(|letter: char| letter.is_whitespace() || letter.is_control());
        let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let line: String = line.chars().take(MAX_CAUSE_CHARS).collect();
        let earlier: String = self.earlier_failures.lines().flat_map(|line| [line, "\n"]).collect();
        format!("{earlier}{}: {line}\n", self.name)
    }
}

fn start_again(failures: &str) -> io::Result<Infallible> {
    let mut command = Command::new(env::current_exe()?);
    command.args(env::args_os().skip(1)).env(FAILURES, failures);
    hand_over_to(command)
}

/// The process keeps its id, so whoever started it can still wait for it or end it.
#[cfg(unix)]
fn hand_over_to(mut command: Command) -> io::Result<Infallible> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

/// Waiting for the new process would leave this one's dead window on the screen.
#[cfg(not(unix))]
fn hand_over_to(mut command: Command) -> io::Result<Infallible> {
    command.spawn()?;
    std::process::exit(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(feature = "wgpu")]
    fn each_renderer_is_tried_once_with_the_chosen_one_first() {
        let (wgpu, glow) = (Renderer::Wgpu, Renderer::Glow);
        for (choice, order) in [("", [wgpu, glow]), ("wgpu", [wgpu, glow]), ("OpenGL ", [glow, wgpu])] {
            let first = Attempt::next(choice, String::new()).unwrap();
            // A cause that names both on lines of their own must not be taken for their failures.
            let second = Attempt::next(choice, first.failures_with("no\0 device\nwgpu\nopengl")).unwrap();
            assert_eq!([first.renderer, second.renderer], order);
            let error = Attempt::next(choice, second.failures_with("too old")).unwrap_err().to_string();
            assert!(error.contains(&format!("{}: no device wgpu opengl\n{}: too old\n", first.name, second.name)));
        }
    }

    #[test]
    fn an_unknown_renderer_is_refused_by_name() {
        let error = Attempt::next("metal", String::new()).unwrap_err().to_string();
        assert_eq!(error, "PANELSEQ_RENDERER is \"metal\"; set it to wgpu or opengl");
    }

    #[test]
    fn a_failure_after_the_first_frames_does_not_start_the_program_again() {
        let attempt = Attempt::next("", String::new()).unwrap();
        attempt.frames.store(FIRST_FRAMES + 1, Ordering::Relaxed);
        assert_eq!(
            attempt.failed("unplugged").to_string(),
            format!("the {} renderer stopped: unplugged", attempt.name)
        );
    }
}
