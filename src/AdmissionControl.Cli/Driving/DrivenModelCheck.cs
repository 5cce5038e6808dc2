using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Checks that a server can be asked for the traffic of a model that is not its own.</summary>
internal static class DrivenModelCheck
{
    /// <summary>Ends the command if the requests would be errors or mean something else, and warns of classes that will differ.</summary>
    public static void Run(Model model, Model servingModel, Terminal terminal)
    {
        var typeNames = model.RequestTypes.Select(type => type.Name);
        if (typeNames.Except(servingModel.RequestTypes.Select(type => type.Name)).FirstOrDefault() is { } unknownType)
        {
            throw CommandException.BadInput($"--model: the serving model has no request type {SafeText.Quote(unknownType)}");
        }

        if (model.Routing.Demands.IsEmpty)
        {
            return;
        }

        var nodes = model.Routing.Demands.SelectMany(demand => new[] { demand.From, demand.To });
        if (nodes.Except(servingModel.Graph.Nodes).FirstOrDefault() is { } unknownNode)
        {
            throw CommandException.BadInput($"--model: the serving model has no node {SafeText.Quote(unknownNode)}");
        }

        if (model.Routing.Unit is { } unit && servingModel.Routing.Unit is { } servingUnit && !IsSameUnit(unit, servingUnit))
        {
            throw CommandException.BadInput(
                $"--model: its unit is {SafeText.Quote(unit)}, but the serving model's is {SafeText.Quote(servingUnit)}");
        }

        foreach (var serviceClass in model.Routing.Classes.Where(serviceClass => servingModel.Routing.FindClass(serviceClass.Name) < 0))
        {
            var name = SafeText.Quote(serviceClass.Name);
            terminal.Error.WriteLine($"warning: the serving model has no class {name}, so its requests are sent with no class");
        }
    }

    private static bool IsSameUnit(string unit, string other) => unit == other || SpeedUnits.Convert($"1 {unit}", other) == 1;
}
