//! Opens a PDF, and gives what is read from it or a picture of one page. Nothing leaves the computer.
//!
//! A PDF can be made to take any amount of time or memory, so `process` does all work on it in a second process, under
//! limits. `content` collects a page's glyphs and lines, and `picture` draws it. The crate hayro interprets the PDF.

mod content;
mod picture;
mod process;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hayro::hayro_interpret::InterpreterCache;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
pub use picture::PagePicture;
pub use process::serve_if_asked;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use self::process::Job;
use super::import::Import;
use super::page::Page;
use crate::store::{self, FileError};

const MOST_MEGABYTES: u64 = 100;
const MOST_PAGES: usize = 1000;
/// The standard allows other bytes before the signature, up to this many.
const SIGNATURE_WITHIN: usize = 1024;
const SIGNATURE: &[u8] = b"%PDF-";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum PdfError {
    #[error("cannot be read: {0}")]
    Unreadable(String),
    #[error("is not a PDF. If it was downloaded, it may be the web page that links to the PDF")]
    NotPdf,
    #[error("is damaged, and its pages cannot be found. Download it again, or print it to a new PDF")]
    Damaged,
    #[error("needs a password. Open it in a PDF viewer, and print it to a new PDF")]
    Password,
    #[error("is encrypted in a way that panelseq cannot read. Open it in a PDF viewer, and print it to a new PDF")]
    Encrypted,
    #[error("is larger than {MOST_MEGABYTES} MB, the limit for a PDF. {PRINT_A_PART}")]
    TooLarge,
    #[error("has {0} pages, and the limit is {MOST_PAGES}. {PRINT_A_PART}")]
    TooManyPages(usize),
    #[error("takes longer to read than the limit of {0} s. {PRINT_A_PART}")]
    TooSlow(u64),
    #[error("needs more memory than the limit of {0} MB. {PRINT_A_PART}")]
    TooMuchMemory(usize),
    #[error("made the PDF reader stop; it may be damaged. {PRINT_A_PART}")]
    Crashed,
    #[error("has no page {wanted}; its pages are 1 to {count}")]
    NoSuchPage { wanted: usize, count: usize },
}

const PRINT_A_PART: &str = "Print the power sequence's pages to a new PDF, and open that";

/// A PDF in memory, so that what is shown and what is cited stay the same if the file changes.
#[derive(Debug, Clone)]
pub struct PdfFile {
    pub path: PathBuf,
    pub sha256: String,
    bytes: Arc<Vec<u8>>,
}

impl PdfFile {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        const MOST_BYTES: u64 = MOST_MEGABYTES * 1_000_000;
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        let fault = match read {
            Err(cause) => PdfError::Unreadable(cause.to_string()),
            Ok(_) if !has_signature(&bytes) => PdfError::NotPdf,
            Ok(length) if length as u64 > MOST_BYTES => PdfError::TooLarge,
            Ok(_) => {
                let sha256 = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
                return Ok(Self { path: path.to_owned(), sha256, bytes: Arc::new(bytes) });
            }
        };
        Err(FileError::new(path, fault))
    }

    /// Reads the power sequence at a page, counted from 1, or wherever it is found.
    pub fn import(&self, page: Option<usize>) -> Result<Import, FileError> {
        self.run(Job::Import { page }).map(|(import, _)| import)
    }

    /// Draws a page with `scale` pixels to a point, or fewer if a side would be longer than `longest_side`.
    pub fn picture(&self, page: usize, scale: f32, longest_side: usize) -> Result<PagePicture, FileError> {
        let (picture, rgba): (PagePicture, _) = self.run(Job::Draw { page, scale, longest_side })?;
        if rgba.len() != 4 * picture.pixels[0] * picture.pixels[1] {
            return Err(FileError::new(&self.path, PdfError::Crashed));
        }
        Ok(PagePicture { rgba, ..picture })
    }

    fn run<T: serde::de::DeserializeOwned>(&self, job: Job) -> Result<(T, Vec<u8>), FileError> {
        process::run(job, &self.bytes).map_err(|fault| FileError::new(&self.path, fault))
    }
}

/// By its name, or else by its first bytes.
pub fn is_pdf(path: &Path) -> bool {
    let mut start = [0; SIGNATURE.len()];
    // Reading from a pipe would use up its data.
    let mut read = || path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    store::has_extension(path, "pdf") || (read() && start == SIGNATURE)
}

fn has_signature(bytes: &[u8]) -> bool {
    bytes.windows(SIGNATURE.len()).take(SIGNATURE_WITHIN).any(|window| window == SIGNATURE)
}

/// `page` is one that must be there.
fn parse(bytes: Arc<Vec<u8>>, page: Option<usize>) -> Result<Pdf, PdfError> {
    let pdf = Pdf::new(bytes).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => PdfError::Password,
        LoadPdfError::Decryption(_) => PdfError::Encrypted,
        LoadPdfError::Invalid => PdfError::Damaged,
    })?;
    match (pdf.pages().len(), page) {
        (0, _) => Err(PdfError::Damaged),
        (count, _) if count > MOST_PAGES => Err(PdfError::TooManyPages(count)),
        (count, Some(wanted)) if !(1..=count).contains(&wanted) => Err(PdfError::NoSuchPage { wanted, count }),
        _ => Ok(pdf),
    }
}

fn pages_of(pdf: &Pdf) -> Vec<Page> {
    let cache = InterpreterCache::new();
    pdf.pages().iter().zip(1..).map(|(page, number)| Page::new(number, content::drawing_of(page, &cache))).collect()
}
