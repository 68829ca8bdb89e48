using System.CommandLine;
using HrvStream.Host.Commands;

var root = new RootCommand("Multifractal analysis of heart rhythm, live or from files. Research software, not a medical device.")
{
    ServeCommand.Create(),
    AnalyzeCommand.Create(),
    BeatsCommand.Create(),
    ReplayCommand.Create(),
    SimulateCommand.Create(),
    LoadCommand.Create(),
    AccountCommand.Create(),
};

return CommandRunner.Run(root, args);
