//! The system's file dialog, which must neither stall the window nor fail unnoticed.

use std::path::PathBuf;
use std::pin::Pin;
use std::time::{Duration, Instant};

use super::action::{Action, Chosen};
use super::worker::Workers;

/// A missing portal answers "cancelled", but sooner than a person could.
const TOO_QUICK: Duration = Duration::from_millis(700);

pub struct Request {
    pub title: String,
    pub folder: Option<PathBuf>,
    /// The name to save under. `None` asks for files to open.
    pub file_name: Option<String>,
    pub chosen: Chosen,
}

pub fn ask(request: Request, workers: &Workers) {
    let mut dialog = rfd::AsyncFileDialog::new().set_title(&request.title);
    if let Some(folder) = &request.folder {
        dialog = dialog.set_directory(folder);
    }
    // macOS wants the dialog made on the main thread; any thread may wait for it.
    let answer: Pin<Box<dyn Future<Output = Option<Vec<rfd::FileHandle>>> + Send>> = match &request.file_name {
        Some(name) => {
            let file = dialog.set_file_name(name).save_file();
            Box::pin(async { file.await.map(|file| vec![file]) })
        }
        None => Box::pin(dialog.pick_files()),
    };
    let began = Instant::now();
    workers.spawn(move || match pollster::block_on(answer).filter(|files| !files.is_empty()) {
        Some(files) => Some((request.chosen)(files.iter().map(|file| file.path().to_owned()).collect())),
        None => (began.elapsed() < TOO_QUICK).then_some(Action::PickByPath(request)),
    });
}
