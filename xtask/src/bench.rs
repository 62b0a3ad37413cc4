//! Host speed.

pub(crate) fn run(_: &[&str]) -> anyhow::Result<()> {
    anyhow::bail!("the host benchmark is not built yet")
}
