//! The `edgeskip` command. It lives in the library, so that the Python package can offer it too.

use std::process::ExitCode;

fn main() -> ExitCode {
    edgeskip::cli::main(std::env::args_os()).into()
}
