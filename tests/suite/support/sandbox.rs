//! A temporary folder in which redleaf and git run with no configuration but their own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_redleaf");

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        std::fs::create_dir(sandbox.path("")).unwrap();
        std::fs::create_dir(sandbox.home()).unwrap();
        sandbox
    }

    /// A repository without redleaf.
    pub fn plain() -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.ok("git init -q -b main");
        sandbox
    }

    /// A repository with redleaf set up.
    pub fn repository() -> Sandbox {
        let sandbox = Sandbox::plain();
        sandbox.ok("redleaf setup");
        sandbox
    }

    /// A repository as the first release's `setup --hooks` left it. The project then had `merge=ours` for
    /// `g.md` and `*.lock`, and has removed those lines since.
    pub fn first_release() -> Sandbox {
        let sandbox = Sandbox::plain();
        let stored = |name: &str| {
            let path = Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("tests/fixtures/setup-1")
                .join(name);
            std::fs::read_to_string(path)
                .unwrap()
                .replace("PROGRAM", &format!("'{PROGRAM}'"))
        };
        sandbox
            .write(
                ".git/config",
                sandbox.read(".git/config") + &stored("config"),
            )
            .write(".git/info/attributes", stored("attributes"))
            .write(".git/hooks/pre-commit", stored("pre-commit"))
            .write(
                ".git/hooks/prepare-commit-msg",
                stored("prepare-commit-msg"),
            )
            .ok("chmod +x .git/hooks/pre-commit .git/hooks/prepare-commit-msg");
        sandbox
    }

    pub fn home(&self) -> PathBuf {
        self.0.path().join("home")
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Sandbox {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn commit(&self, name: &str, content: impl AsRef<[u8]>) -> &Sandbox {
        self.write(name, content)
            .ok(&format!("git add -A && git commit -q -m 'Change {name}'"));
        self
    }

    /// Commits a base, theirs on the branch `topic`, and ours on `main`.
    pub fn diverge(&self, name: &str, [base, ours, theirs]: [impl AsRef<[u8]>; 3]) -> &Sandbox {
        self.commit(name, base).ok("git checkout -q -b topic");
        self.commit(name, theirs).ok("git checkout -q main");
        self.commit(name, ours)
    }

    pub fn command(&self, program: &str) -> Command {
        let folders = [Path::new(PROGRAM).parent().unwrap().to_owned()]
            .into_iter()
            .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect::<Vec<_>>());
        let mut command = Command::new(program);
        command
            .env_clear()
            .current_dir(self.path(""))
            .env("PATH", std::env::join_paths(folders).unwrap())
            .env("HOME", self.home());
        command.envs([
            ("GIT_CONFIG_NOSYSTEM", "1"),
            ("GIT_AUTHOR_NAME", "Test"),
            ("GIT_COMMITTER_NAME", "Test"),
            ("EMAIL", "test@example.com"),
        ]);
        command.stdin(std::process::Stdio::null());
        command
    }

    pub fn run(&self, script: &str) -> Ran {
        self.command("sh")
            .args(["-c", script])
            .output()
            .unwrap()
            .into()
    }

    /// The output of a script that has to succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, 0, "{script}: {ran:?}");
        ran.out
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is missing from:\n{text}");
    }
}
