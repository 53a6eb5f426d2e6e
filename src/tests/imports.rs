//! Finds which modules of a crate use which others, from their source.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

/// The names from the crate's root down.
pub type Module = Vec<String>;

pub struct Crate {
    /// Each one's code, without its comments.
    pub files: BTreeMap<Module, String>,
}

static COMMENT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?m)^\s*//.*").unwrap());
static PATH: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\b(crate|super)(::\w+)*(::\{[^;]*\})?").unwrap());
static EXPORT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"pub use ([^;]*);").unwrap());
static BRACES: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"([\w:]*)\{([^{}]*)\}").unwrap());

/// `a::{b, c as d}` is `a::b` and `a::c`.
fn spelled_out(tree: &str) -> Vec<String> {
    let items = |list: &str| -> Vec<String> {
        let first_words = list
            .split(',')
            .filter_map(|item| item.split_whitespace().next());
        first_words.map(String::from).collect()
    };
    let mut tree = tree.to_owned();
    while let Some(found) = BRACES.captures(&tree) {
        let paths: Vec<_> = items(&found[2])
            .iter()
            .map(|item| format!("{}{item}", &found[1]))
            .collect();
        let place = found.get(0).unwrap().range();
        tree.replace_range(place, &paths.join(","));
    }
    items(&tree)
}

/// Those that start with `crate` or `super`.
pub fn paths_in(code: &str) -> Vec<String> {
    let trees = PATH.find_iter(code).map(|found| found.as_str());
    trees
        .filter(|tree| tree.contains("::"))
        .flat_map(spelled_out)
        .collect()
}

impl Crate {
    /// It is empty if the folder is missing, as the benchmarks are in a packaged crate.
    pub fn read(folder: &Path) -> Self {
        let mut source = Self {
            files: BTreeMap::new(),
        };
        source.add_folder(folder, &[]);
        source
    }

    fn add_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in folder.read_dir().into_iter().flatten() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let mut module = parent.to_vec();
            if !["mod", "lib", "main"].contains(&stem) {
                module.push(stem.into());
            }
            if path.is_dir() {
                self.add_folder(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let code = std::fs::read_to_string(&path).unwrap();
                self.files
                    .insert(module, COMMENT.replace_all(&code, "").into());
            }
        }
    }

    /// Each module with every one that it uses.
    pub fn imports(&self) -> Vec<(Module, Module)> {
        let mut imports = Vec::new();
        for (module, code) in &self.files {
            for path in paths_in(code) {
                imports.push((module.clone(), self.home(module.clone(), &path)));
            }
        }
        imports
    }

    /// The module that defines what `path` names from `module`, behind any `pub use`.
    fn home(&self, mut module: Module, path: &str) -> Module {
        for name in path.split("::") {
            let child = [&module[..], &[name.to_owned()]].concat();
            match name {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                _ if self.files.contains_key(&child) => module = child,
                _ => return self.behind_export(module, name),
            }
        }
        module
    }

    fn behind_export(&self, module: Module, name: &str) -> Module {
        let exports = EXPORT.captures_iter(&self.files[&module]);
        let mut paths = exports.flat_map(|found| spelled_out(&found[1]));
        match paths.find(|path| path.ends_with(&format!("::{name}"))) {
            Some(path) => self.home(module, &path),
            None => module,
        }
    }
}
