# The Python worker: starting it, asking it, and dropping it. gap_bridge/protocol.py describes the
# messages. The result of this file is one function, which takes a request and returns the reply.

local VERSION, CHUNK, SET_DESCRIPTOR_FLAGS, CLOSE_ON_EXEC, current, Format, Parse, Python, Spawn,
      Start, Drop, HasEnded, Exchange;

VERSION := "1";
CHUNK := 65536;
SET_DESCRIPTOR_FLAGS := 2;    # F_SETFD and FD_CLOEXEC, which IO does not export.
CLOSE_ON_EXEC := 1;

# The descriptors in a restored workspace belong to a process that is gone: forget, do not close.
CallAndInstallPostRestore(function()
    current := fail;
end);

Format := function(message)
    local line, name;
    line := Concatenation("protocol=", VERSION);
    for name in RecNames(message) do
        Append(line, Concatenation("\t", name, "="));
        Append(line, message.(name));
    od;
    Add(line, '\n');
    return CopyToStringRep(line);
end;

Parse := function(text)
    local message, field, at;
    message := rec();
    for field in SplitString(text, "", "\t\n") do
        at := Position(field, '=');
        if at <> fail and at > 1 and at < 32 then
            message.(field{[1 .. at - 1]}) := field{[at + 1 .. Length(field)]};
        fi;
    od;
    return message;
end;

Python := function()
    local preferred, record;
    preferred := UserPreference("MinPolyNP", "Python");
    if IsString(preferred) and preferred <> "" then
        return preferred;
    fi;
    record := Filename(DirectoriesPackageLibrary("MinPolyNP", ""), "python-path");
    if record <> fail then
        return Chomp(StringFile(record));
    fi;
    return "python3";
end;

Spawn := function(program, input, output)
    local isNewHandler, pid;
    # IO_fork leaves a handler that reaps every child, which in libgap would rob Sage of its own.
    isNewHandler := IO_InstallSIGCHLDHandler();
    pid := IO_fork();
    if pid = 0 then
        IO_dup2(input, 0);
        IO_dup2(output, 1);
        IO_CloseAllFDs([0, 1, 2]);
        # With -P, no file in the current folder can pose as a Python module.
        IO_execv(program, ["-P", "-m", "gap_bridge.worker"]);
        IO_exit(127);
    elif isNewHandler then
        IO_RestoreSIGCHLDHandler();
    fi;
    return pid;
end;

# The worker ends when its input is closed, whatever it is doing.
Drop := function(worker)
    if IsIdenticalObj(worker, current) then
        current := fail;
        Perform([worker.requests, worker.spare, worker.replies], IO_close);
        # A call that is resumed from a break loop must not write to the next worker.
        worker.requests := -1;
    fi;
end;

Start := function(caller)
    local python, program, requests, replies, pid, worker, descriptor;
    python := Python();
    program := IO_FindExecutable(CopyToStringRep(python));
    if program = fail then
        ErrorNoReturn(caller, ": the Python worker cannot start, as ", python, " is not a ",
                      "program; run sage-minpoly gap-install again");
    fi;
    requests := IO_pipe();
    replies := IO_pipe();
    pid := fail;
    if requests <> fail and replies <> fail then
        pid := Spawn(program, requests.toread, replies.towrite);
        IO_close(replies.towrite);
        # With a spare reader, a write to a dead worker cannot end GAP by SIGPIPE.
        worker := rec(requests := requests.towrite, spare := requests.toread,
                      replies := replies.toread, python := python, owner := IO_getpid(),
                      isBusy := false, hasAnswered := false);
        current := worker;
    fi;
    if pid = fail then
        if current <> fail then
            Drop(current);
        fi;
        ErrorNoReturn(caller, ": the Python worker cannot start, as the system has no pipe or ",
                      "process to spare");
    fi;
    for descriptor in [worker.requests, worker.spare, worker.replies] do
        IO_fcntl(descriptor, SET_DESCRIPTOR_FLAGS, CLOSE_ON_EXEC);
    od;
    IO_fcntl(worker.requests, IO.F_SETFL, IO.O_NONBLOCK);
    Info(InfoMinPolyNP, 2, "started the worker, process ", pid, ", with ", python);
end;

# An idle worker has nothing to say, except that it has ended.
HasEnded := worker -> IO_select([worker.replies], [], [], 0, 0) = 1;

# Write the line and read the reply. GAP notices Ctrl-C only between system calls, so none of
# them waits for long. Returns fail if a call made from the break loop has dropped this worker.
Exchange := function(worker, line)
    local sent, text, readable, writable, count;
    sent := 0;
    text := "";
    while text = "" or Last(text) <> '\n' do
        readable := [worker.replies];
        writable := [];
        if sent < Length(line) then
            writable := [worker.requests];
        fi;
        count := IO_select(readable, writable, [], 0, 200000);
        if not IsIdenticalObj(worker, current) then
            return fail;
        elif count = fail or count = 0 then
            continue;
        elif readable[1] = fail then
            count := IO_write(worker.requests, line, sent, Length(line) - sent);
            if count <> fail then
                sent := sent + count;
            fi;
        elif IO_read(worker.replies, text, Length(text), CHUNK) = 0 then
            return Parse(Concatenation("ended=its output closed\t", text));
        fi;
    od;
    return Parse(text);
end;

return function(caller, request)
    local line, worker, reply;
    line := Format(request);
    repeat
        # A busy worker still owes an answer to an interrupted call; a forked GAP needs its own.
        if current <> fail and (current.isBusy or current.owner <> IO_getpid()) then
            Drop(current);
        elif current <> fail and HasEnded(current) then
            Info(InfoMinPolyNP, 1, "the Python worker has died; starting another");
            Drop(current);
        fi;
        if current = fail then
            Start(caller);
        fi;
        worker := current;
        worker.isBusy := true;
        reply := Exchange(worker, line);
        # Here after Ctrl-C only if the user has chosen to go on, so ask again.
    until reply <> fail and not IsBound(reply.interrupted);

    if IsBound(reply.ended) then
        Drop(worker);
        if IsBound(reply.ready) or worker.hasAnswered then
            ErrorNoReturn(caller, ": the Python worker died (", reply.ended,
                          "); the next call starts another");
        fi;
        ErrorNoReturn(caller, ": the Python worker cannot start (", reply.ended, "); check that ",
                      "sage-minpoly is installed for ", worker.python);
    elif not IsBound(reply.protocol) or reply.protocol <> VERSION then
        Drop(worker);
        ErrorNoReturn(caller, ": the worker in ", worker.python, " does not speak protocol ",
                      VERSION, "; run sage-minpoly gap-install again");
    fi;
    worker.hasAnswered := true;
    worker.isBusy := false;
    if IsBound(reply.error) then
        ErrorNoReturn(caller, ": ", reply.error);
    fi;
    return reply;
end;
