using System.CommandLine;
using HrvStream.Host.Account;
using HrvStream.Host.Analyze;
using HrvStream.Host.Backup;
using HrvStream.Host.Beats;
using HrvStream.Host.CommandLine;
using HrvStream.Host.Inputs;
using HrvStream.Host.Load;
using HrvStream.Host.Replay;
using HrvStream.Host.Serve;
using HrvStream.Host.Simulate;

var root = new RootCommand("Multifractal analysis of heart rhythm, live or from files. Research software, not a medical device.");
if (args is ["analyze", ..])
{
    // People run this one in loops, and making the other commands would add a tenth to its time.
    Rehearsal.Start();
    root.Add(AnalyzeCommand.Create());
}
else
{
    AddAllCommands(root);
}

return CommandRunner.Run(root, args);

static void AddAllCommands(RootCommand root)
{
    root.Add(ServeCommand.Create());
    root.Add(AnalyzeCommand.Create());
    root.Add(BeatsCommand.Create());
    root.Add(ReplayCommand.Create());
    root.Add(SimulateCommand.Create());
    root.Add(LoadCommand.Create());
    root.Add(AccountCommand.Create());
    root.Add(InputCommand.Create());
    root.Add(BackupCommands.CreateBackup());
    root.Add(BackupCommands.CreateRestore());
    root.Add(ImportCommand.Create());
}
