//! The manual's examples run, and print what it says they print.
//!
//! In a `console` block, a line after `$ ` is a command and the lines below it
//! are its output, where `…` stands for any lines. A page's commands share a folder.

use std::fs;

use crate::support::Folder;

/// Whether `shown` is `printed`, but for what `…` leaves out.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"…", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn every_console_example_prints_what_the_manual_shows() {
    let pages = fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain(["README.md".into()]);
    let mut commands = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::new());
        folder.shell(&format!("cp -r '{}/examples' .", env!("CARGO_MANIFEST_DIR")));
        for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            for example in block.split("\n$ ").skip(1) {
                let lines: Vec<&str> = example.trim_end().lines().collect();
                let ran = folder.shell(&format!("exec 2>&1; {}", lines[0]));
                let printed: Vec<&str> = ran.stdout.lines().collect();
                assert!(
                    matches(&lines[1..], &printed),
                    "{}: {}\n{}",
                    page.display(),
                    lines[0],
                    ran.stdout
                );
                assert!(
                    ran.code == 0
                        || lines
                            .iter()
                            .any(|line| line.starts_with("error:") || line.contains("FAULT")),
                    "{}",
                    lines[0]
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}
