//! `redleaf apply`: rebuilds one version of a file from the other and a stored script.

use super::args::ApplyArgs;
use super::{Result, about, files};
use crate::span::Side;
use crate::stored;

pub fn run(args: &ApplyArgs) -> Result<u8> {
    let file = files::read_input(&args.file)?;
    let script = files::read_input(&args.script)?;
    let given = if args.reverse { Side::New } else { Side::Old };
    let result = stored::apply(&file, &script, given).map_err(|error| {
        about(
            format!("{} on {}", args.script.display(), args.file.display()),
            error,
        )
    })?;
    files::write_result(args.output.as_deref(), &result)?;
    Ok(0)
}
