//! The limits on size and depth, and the guards that keep a fault in one file from ending the run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use thiserror::Error;

/// Larger files are compared and merged by line. The longest books are a tenth of this.
pub const STRUCTURE_BYTES: usize = 32 << 20;
/// Larger files are refused.
pub const FILE_BYTES: usize = 128 << 20;
/// An archive with more entries is not unpacked. A book with an image on every page has a tenth.
pub const ARCHIVE_ENTRIES: usize = 10_000;
/// An archive whose entries are together larger than this is not unpacked.
pub const UNPACKED_BYTES: usize = 256 << 20;
/// Deeper documents are compared and merged by line. Browsers stop nesting at the same depth.
pub const DEPTH: usize = 512;
/// Documents with more nodes are compared and merged by line; it keeps a tree under 200 MB.
pub const NODES: usize = 6_000_000;
/// Documents with more words, signs and line ends are compared and merged by line; it keeps a
/// comparison well under 2 GB.
pub const TOKENS: usize = 6_000_000;
/// A merge makes two comparisons at once, and so allows each half as many.
pub const MERGE_TOKENS: usize = TOKENS / 2;
/// Versions with more nodes than this outside their identical blocks, both counted, are compared
/// by line. Each such node has its place in a split tree, the script and the delta tree.
pub const CHANGED_NODES: usize = 4_000_000;
/// Work on fewer bytes than this is done before a second thread would have started.
const PARALLEL_BYTES: usize = 64 << 10;

/// Why a file's structure was not used.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Fallback {
    #[error("unknown file type")]
    UnknownType,
    #[error("larger than {} MiB", STRUCTURE_BYTES >> 20)]
    TooLarge,
    #[error("nested deeper than {DEPTH} levels")]
    TooDeep,
    #[error("more than {NODES} nodes")]
    TooManyNodes,
    #[error("more than {0} words, signs and lines")]
    TooManyTokens(usize),
    #[error("more than {0} nodes in changed blocks")]
    TooManyChanges(usize),
    #[error("binary file")]
    Binary,
    /// Why a container could not be unpacked, or its merge not packed.
    #[error("{0}")]
    Unreadable(String),
    #[error("bytes that decode as no character")]
    Undecodable,
    #[error("the versions are in different encodings, and one is in doubt")]
    EncodingInDoubt,
    #[error("the result failed verification: {0}")]
    Unverified(&'static str),
    #[error("internal error: {0}")]
    Panic(String),
}

/// Runs `work`, turning a panic into a reason to fall back.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Fallback>) -> Result<T, Fallback> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<&str>().copied();
        let message = text.or(payload.downcast_ref::<String>().map(String::as_str));
        Err(Fallback::Panic(message.unwrap_or("panic").to_owned()))
    })
}

/// Runs two jobs, side by side if `bytes` of input make a thread worth starting and one can be had.
pub fn both<A: Send, B>(
    bytes: usize,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    if bytes < PARALLEL_BYTES || rayon::current_thread_index().is_some() {
        return (first(), second());
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, &first);
        let b = second();
        let a = match thread {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|payload| std::panic::resume_unwind(payload)),
            Err(_) => first(),
        };
        (a, b)
    })
}

/// An allowance of steps. Work is bounded by counts so that one input always gives one output.
#[derive(Debug)]
pub struct Budget(pub usize);

impl Budget {
    /// Takes `steps` if that many are left.
    pub fn spend(&mut self, steps: usize) -> bool {
        if steps > self.0 {
            return false;
        }
        self.0 -= steps;
        true
    }
}

/// A file past the largest limit.
#[derive(Debug, Error)]
#[error("larger than {} MiB, which is the most that redleaf reads; use git's own diff and merge for it", FILE_BYTES >> 20)]
pub struct Refusal;
