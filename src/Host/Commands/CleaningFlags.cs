using System.CommandLine;
using HrvStream.Pipeline;
using HrvStream.Preprocess;

namespace HrvStream.Host.Commands;

/// <summary>The flags that choose the settings to start from, and how beats are cleaned.</summary>
internal sealed class CleaningFlags
{
    private readonly Option<string?> _profile = FlagValues.Text("--profile", "adult|child|newborn|fetus|exercise", "The rhythm that cleaning expects. The default is adult.");
    private readonly Option<bool> _noClean = new("--no-clean") { Description = "Take every interval as normal, but for gaps." };

    public void AddTo(Command command)
    {
        command.Add(_profile);
        command.Add(_noClean);
    }

    public HrvOptions Bind(ParseResult line)
    {
        var options = new HrvOptions();
        options.Cleaning.Enabled &= !line.GetValue(_noClean);
        if (line.Choice(_profile) is >= 0 and var profile)
        {
            options.Cleaning.Profile = (CleaningProfile)profile;
            options.Cleaning.Overrides.Clear();
        }

        return options;
    }
}
