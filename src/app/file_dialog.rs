//! The system's file dialog. It runs on a worker, so that the window keeps drawing.

use std::pin::Pin;
use std::time::{Duration, Instant};

use super::action::{Action, FileRequest};
use super::worker::Workers;

/// A system without a file dialog answers "cancelled" too. An answer that comes sooner than this is not a person's.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

type PendingFiles = Pin<Box<dyn Future<Output = Option<Vec<rfd::FileHandle>>> + Send>>;

pub fn ask(request: FileRequest, workers: &Workers) {
    let answer = open(&request);
    let opened_at = Instant::now();
    workers.spawn(move || {
        let files = pollster::block_on(answer).unwrap_or_default();
        if !files.is_empty() {
            let paths = files.iter().map(|file| file.path().to_owned()).collect();
            Some((request.chosen)(paths))
        } else if opened_at.elapsed() < QUICKEST_CANCEL {
            Some(Action::PickByPath(request))
        } else {
            None
        }
    });
}

/// macOS needs the dialog to be made on the main thread. Any thread may wait for the answer.
fn open(request: &FileRequest) -> PendingFiles {
    let mut dialog = rfd::AsyncFileDialog::new().set_title(&request.title);
    if let Some(folder) = &request.folder {
        dialog = dialog.set_directory(folder);
    }
    match &request.file_name {
        Some(name) => {
            let file = dialog.set_file_name(name).save_file();
            Box::pin(async { file.await.map(|file| vec![file]) })
        }
        None => Box::pin(dialog.pick_files()),
    }
}
