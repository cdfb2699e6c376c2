using System.Text.Json;

namespace MarketOps.Market.Platform;

/// <summary>Decodes a batch entry by entry, so that a fault in one does not hide those of the others.</summary>
internal static class BatchDecoder
{
    private const string Field = "commands";

    private static readonly Dictionary<string, Type> Types = MarketJson.Options.GetTypeInfo(typeof(ICommand)).PolymorphismOptions!.DerivedTypes
        .ToDictionary(derived => (string)derived.TypeDiscriminator!, derived => derived.DerivedType);

    /// <param name="batch">A body whose outer shape is that of a batch.</param>
    public static Batch? Decode(JsonElement batch, Faults faults)
    {
        var entries = batch.GetProperty(Field);
        var count = entries.GetArrayLength();
        faults.Require(count > 0, FaultCodes.OutOfRange, Field, "A batch needs a command.", 1, count);
        faults.Require(count <= Batch.MaxCommands, FaultCodes.TooLarge, Field, $"A batch may have {Batch.MaxCommands} commands.", Batch.MaxCommands, count);
        if (faults.Any)
            return null;
        List<ICommand> commands = new(count);
        var listed = 0;
        foreach (var entry in entries.EnumerateArray().TakeWhile(_ => listed < Faults.MostListed))
        {
            commands.Add(Decode(entry));
            listed += (commands[^1] as UnreadableCommand)?.Faults.Count ?? 0;
        }

        return new() { Commands = commands };
    }

    private static ICommand Decode(JsonElement entry)
    {
        var faults = new Faults();
        Type? type = null;
        if (entry.ValueKind != JsonValueKind.Object)
            faults.Add(FaultCodes.WrongType, "", "It must be an object.", value: entry.GetRawText());
        else if (!entry.TryGetProperty(Batch.NameField, out var name))
            faults.Add(FaultCodes.MissingField, Batch.NameField, "It is required: the name of the command, such as submit-offer.");
        else if (!Types.TryGetValue(name.ToString(), out type))
            faults.Add(FaultCodes.UnknownCommand, Batch.NameField, "There is no such command that a batch may hold.", value: name.ToString());
        else
            MessageShape.Check(entry, type, faults, alsoKnown: Batch.NameField);
        return faults.Any ? new UnreadableCommand(faults.All) : (ICommand)entry.Deserialize(type!, MarketJson.Options)!;
    }
}
