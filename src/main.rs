//! The `redleaf` program.

fn main() -> std::process::ExitCode {
    std::process::ExitCode::from(redleaf::run_command_line(std::env::args_os().collect()))
}
