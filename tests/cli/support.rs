//! Runs the real binary in a folder of its own.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub const PREDICTION: &str =
    "job,north,south,west\ntrain-a,4,6,9\nrender,9,5,7\nindex,2,3,2\nbackup,5,5,4\n";
pub const BIDS: &str =
    "job,north,south,west\ntrain-a,5,6,8\nrender,8,5,8\nindex,2,4,3\nbackup,6,5,4\n";

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// It holds `p.csv` and `b.csv`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("p.csv", PREDICTION).write("b.csv", BIDS);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a line of shell, in which `edgeskip` is the binary under test.
    pub fn shell(&self, line: &str) -> Ran {
        let binary = PathBuf::from(env!("CARGO_BIN_EXE_edgeskip"));
        let path =
            format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
        let output = Command::new("sh")
            .args(["-ec", line])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{line}: {stderr}");
        Ran { code: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn run(&self, code: i32, arguments: &str) -> Ran {
        let ran = self.shell(&format!("edgeskip {arguments}"));
        assert_eq!(ran.code, code, "{arguments}: {}{}", ran.stdout, ran.stderr);
        ran
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(0, &format!("{arguments} --json")).stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let text = text.replace('\n', " ");
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in {text:?}"));
}

#[track_caller]
pub fn assert_fields(object: &Value, fields: &str) {
    fields
        .split(' ')
        .for_each(|field| assert!(object.get(field).is_some(), "no {field} in {object}"));
}
