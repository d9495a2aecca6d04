// Runs the faultline binary. Yosys's own helpers go through a shell, so they are not used.
#pragma once

#include "kernel/yosys.h"

#include <cerrno>
#include <fcntl.h>
#include <fstream>
#include <ftw.h>
#include <spawn.h>
#include <stdexcept>
#include <sys/wait.h>
#include <unistd.h>

#include "built_by.h" // Made by "faultline plugin yosys": defines built_by and protocol.

extern char **environ;

namespace faultline {

USING_YOSYS_NAMESPACE

// log_cmd_error can exit without unwinding, so errors are thrown until the temporary files are gone.
typedef std::runtime_error Refusal;

// Under "logger -werror" a warning is such an error, so those wait here for the end of the command.
inline std::vector<std::string> &warnings()
{
	static std::vector<std::string> waiting;
	return waiting;
}

// Folder is a private temporary folder.
class Folder {
public:
	Folder()
	{
		const char *base = getenv("TMPDIR");
		std::string parent = base && *base ? base : "/tmp";
		path = parent + "/faultline-XXXXXX";
		if (!mkdtemp(&path[0]))
			throw Refusal("cannot make a folder in " + parent + ": " + strerror(errno));
	}
	Folder(const Folder &) = delete;
	Folder &operator=(const Folder &) = delete;
	~Folder() { nftw(path.c_str(), erase, 8, FTW_DEPTH | FTW_PHYS); }

	std::string file(const char *name) const { return path + "/" + name; }

	std::ifstream open(const char *name) const
	{
		std::ifstream in(file(name));
		if (!in)
			throw Refusal("cannot read " + file(name));
		return in;
	}

	std::string path;

private:
	static int erase(const char *name, const struct stat *, int, struct FTW *) { return ::remove(name); }
};

inline void log_lines_from(int descriptor)
{
	std::string line;
	bool in_warning = false;
	char buffer[4096];
	for (ssize_t size; (size = read(descriptor, buffer, sizeof buffer)) > 0 || (size < 0 && errno == EINTR);)
		for (ssize_t i = 0; i < size; i++) {
			line += buffer[i];
			if (buffer[i] != '\n')
				continue;
			size_t mark = line.find(": warning: ");
			in_warning = mark != std::string::npos || (in_warning && line[0] == ' ');
			if (mark != std::string::npos)
				warnings().push_back(line.erase(mark, strlen(": warning")));
			else if (in_warning) // Its source line, or its hint.
				warnings().back() += line;
			else
				log("%s", line.c_str());
			log_flush();
			line.clear();
		}
}

inline int spawn(pid_t *child, std::vector<std::string> words, int output, const std::string &errors)
{
	std::vector<char *> argv;
	for (auto &word : words)
		argv.push_back(&word[0]);
	argv.push_back(nullptr);
	posix_spawn_file_actions_t actions;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT, 0600);
	int error = posix_spawnp(child, argv[0], &actions, nullptr, argv.data(), environ);
	posix_spawn_file_actions_destroy(&actions);
	return error;
}

// run does a job on the design in a folder, and logs what it prints. It returns why it failed, if it did.
inline std::string run(const Folder &folder, const std::string &job, const std::vector<std::string> &flags)
{
	std::string binary = access(built_by, X_OK) == 0 ? built_by : "faultline";
	std::vector<std::string> words = {binary, "plugin", "yosys-job", protocol, folder.path, job};
	words.insert(words.end(), flags.begin(), flags.end());

	int ends[2];
	if (pipe(ends) != 0)
		throw Refusal(std::string("cannot make a pipe: ") + strerror(errno));
	for (int end : ends) // The child must not hold the reading end, or it would not notice that Yosys has died.
		fcntl(end, F_SETFD, FD_CLOEXEC);
	pid_t child;
	int error = spawn(&child, words, ends[1], folder.file("errors"));
	close(ends[1]);
	log("\n");
	log_lines_from(ends[0]);
	close(ends[0]);
	if (error != 0)
		throw Refusal("cannot start " + binary + ": " + strerror(error) + ". The pass looks for " + built_by + ", then on the PATH");

	int status = 0;
	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			throw Refusal("lost track of " + binary + ": " + strerror(errno));
	if (WIFSIGNALED(status))
		return binary + " was ended by signal " + std::to_string(WTERMSIG(status));
	if (WEXITSTATUS(status) == 0)
		return "";
	std::string message;
	std::getline(folder.open("errors"), message, '\0');
	message.erase(message.find_last_not_of('\n') + 1);
	return message.empty() ? binary + " exited with status " + std::to_string(WEXITSTATUS(status)) : message;
}

inline void check(const std::string &failure)
{
	if (!failure.empty())
		throw Refusal(failure);
}

} // namespace faultline
