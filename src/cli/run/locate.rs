//! Finds a program as a Windows shell would. There `npm` is really `npm.cmd`, and the system itself
//! looks only for `.exe`.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 3] = [".exe", ".cmd", ".bat"];

/// A name with a folder in it starts from `current`. A bare name is looked for in `path`.
pub fn locate(program: &Path, current: &Path, path: &OsStr) -> Option<PathBuf> {
    let folders = if program.components().count() > 1 {
        vec![current.to_owned()]
    } else {
        env::split_paths(path).collect()
    };
    for folder in folders {
        for extension in EXTENSIONS {
            let mut candidate = folder.join(program).into_os_string();
            candidate.push(extension);
            if Path::new(&candidate).is_file() {
                return Some(candidate.into());
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn name_with_a_folder_is_found_there_and_a_bare_one_on_the_path() {
        let root = tempfile::tempdir().unwrap();
        let root = root.path();
        std::fs::create_dir_all(root.join("tools")).unwrap();
        for file in [
            "gradlew",
            "gradlew.bat",
            "tools/jest.cmd",
            "tools/python3.12.exe",
        ] {
            std::fs::write(root.join(file), "").unwrap();
        }
        let found = |program| locate(Path::new(program), root, root.join("tools").as_os_str());
        for (program, file) in [
            ("./gradlew", "gradlew.bat"),
            ("tools/jest", "tools/jest.cmd"),
            ("jest", "tools/jest.cmd"),
            ("python3.12", "tools/python3.12.exe"),
        ] {
            assert_eq!(found(program), Some(root.join(file)));
        }
        assert_eq!(found("gradlew"), None);
    }
}
