fn main() -> std::process::ExitCode {
    llgram::main()
}
