//! The manual page, made from the same texts as the help.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

/// One page, with a section for each command.
pub(super) fn write_page(program: Command, out: &mut dyn Write) -> io::Result<()> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let page = Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    write_notes(&program, out)?;
    for command in program.get_subcommands() {
        writeln!(out, ".SH \"EDGESKIP {}\"", command.get_name().to_uppercase())?;
        // The common options are listed once, above.
        let own = command.clone().mut_args(|option| {
            let is_hidden =
                option.is_hide_set() || option.is_global_set() || option.get_id() == "help";
            option.hide(is_hidden)
        });
        let (page, mut sections) = (Man::new(own), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
        write_notes(command, out)?;
    }
    Ok(())
}

/// What ends a command's help, line for line.
fn write_notes(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let Some(notes) = command.get_after_help() else { return Ok(()) };
    writeln!(out, ".PP")?;
    for line in notes.to_string().lines() {
        writeln!(out, "\\&{}\n.br", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    Ok(())
}
