using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace MarketOps.Market.Platform;

/// <summary>Collects a message's faults, so that its sender learns of all of them at once. Each check says whether it held.</summary>
internal sealed partial class Faults
{
    public const int MostListed = 1_000;
    public const decimal MostMw = 1_000_000;

    private readonly List<Fault> _faults = [];
    private readonly List<Fault> _warnings = [];

    public IReadOnlyList<Fault> All => _faults;

    public bool Any => _faults.Count > 0;

    public bool Require(
        bool holds,
        string code,
        [InterpolatedStringHandlerArgument(nameof(holds))] FaultText field,
        [InterpolatedStringHandlerArgument(nameof(holds))] FaultText message,
        object? limit = null,
        object? value = null)
    {
        if (!holds)
            Add(code, field.ToString(), message.ToString(), limit, value);
        return holds;
    }

    public void Add(string code, string field, string message, object? limit = null, object? value = null)
    {
        if (_faults.Count < MostListed)
            _faults.Add(new Fault(code, field, message, Text.Of(limit), Text.Of(value)));
    }

    /// <summary>Tells the sender something without refusing the command. A refusal carries no warnings.</summary>
    public void Warn(string code, string field, string message, object? limit = null, object? value = null)
    {
        if (_warnings.Count < MostListed)
            _warnings.Add(new Fault(code, field, message, Text.Of(limit), Text.Of(value)));
    }

    /// <summary>Takes over the faults and warnings of one part of a message.</summary>
    public void Include(Decision part, string path)
    {
        _faults.AddRange(part.Faults.Take(MostListed - _faults.Count).Select(Placed));
        _warnings.AddRange(part.Warnings.Take(MostListed - _warnings.Count).Select(Placed));

        Fault Placed(Fault fault) => fault with { Field = fault.Field.Length == 0 ? path : $"{path}.{fault.Field}" };
    }

    public bool Between(string field, decimal value, decimal least, decimal most, string code = FaultCodes.OutOfRange)
    {
        var holds = value >= least && value <= most;
        if (!holds)
            Add(code, field, $"It must be from {least} to {most}.", value < least ? least : most, value);
        return holds;
    }

    public bool Mw(string field, decimal value) => Between(field, value, 0, MostMw);

    /// <summary>Ids become parts of stream keys, accounts and queue names, so they are plain.</summary>
    public bool Id(string field, string value) => Require(
        IdForm().IsMatch(value), FaultCodes.BadName, field, "An id is 1 to 64 letters, digits, hyphens and underscores, and begins with a letter or digit.", value: value);

    public bool Name(string field, string value) => Require(
        !string.IsNullOrWhiteSpace(value) && value.Length <= 200 && !value.Any(char.IsControl),
        FaultCodes.BadName, field, "A name is 1 to 200 characters on one line.", value: value);

    public bool Revision(long sent, long standing) => Require(
        sent > standing, FaultCodes.StaleRevision, "revision", $"The revision must be above {standing}, the last one accepted.", standing, sent);

    public void Distinct<T>(IEnumerable<T> values, Func<int, string> field)
    {
        HashSet<T> seen = [];
        foreach (var (index, value) in values.Index())
        {
            if (!seen.Add(value))
                Add(FaultCodes.Duplicate, field(index), "It is given twice.", value: value);
        }
    }

    /// <summary>The refusal if there is a fault, and otherwise the events.</summary>
    public Decision OrElse(Func<IEnumerable<PendingEvent>> events) => Any ? Decision.Refuse(All) : new Decision([], [.. events()]) { Warnings = _warnings };

    public Decision OrElse(StreamId stream, object @event) => OrElse(() => [stream.Append(@event)]);

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_-]{0,63}\z")]
    private static partial Regex IdForm();
}
