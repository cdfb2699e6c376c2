using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>A day cannot be issued as it stands.</summary>
internal sealed class UnsettledException(string reason) : Exception(reason);

/// <summary>A day's worksheets. An amount exists only as a formula's value in one of them, so each can be explained.</summary>
internal sealed class Ledger(OperatingDay day)
{
    private readonly OrderedDictionary<(Form, string, string?, long?), Sheet> _sheets = [];
    private readonly Dictionary<Form, Form> _unshared = [];

    /// <summary>Those that have any row, in the order in which they were opened.</summary>
    public IEnumerable<Sheet> Sheets => _sheets.Values.Where(sheet => sheet.Intervals.Count > 0);

    /// <summary>Events from which later days are settled. They are stored with the statements.</summary>
    public List<PendingEvent> CarriedForward { get; } = [];

    public Sheet Sheet(Form form, string account, string? resource = null, long? pnodeId = null) =>
        _sheets.TryGetValue((form, account, resource, pnodeId), out var sheet) ? sheet : _sheets[(form, account, resource, pnodeId)] = new(form, account, resource, pnodeId);

    /// <summary>Takes in a sheet that was filled in apart, because its rule could not know before whether it would matter.</summary>
    public void Keep(Sheet sheet) => _sheets.Add((sheet.Form, sheet.Account, sheet.Resource, sheet.PnodeId), sheet);

    /// <summary>The sum so far of some amounts, by the hour in which their rows begin.</summary>
    public decimal[] ByHour(Func<Column, bool> counts)
    {
        var sums = new decimal[day.HourCount];
        foreach (var sheet in Sheets)
        {
            foreach (var column in sheet.Form.Columns.Where(column => column.IsAmount && counts(column)))
            {
                var amounts = sheet[column.Name];
                for (var row = 0; row < amounts.Count; row++)
                    sums[sheet.Intervals[row] / OperatingDay.IntervalsPerHour] += amounts[row];
            }
        }

        return sums;
    }

    /// <summary>The sum of each sheet of a form that ends in its one amount, by account, where it is not zero.</summary>
    public IEnumerable<ParticipantAmount> Totals(Form form) => Sheets.Where(sheet => sheet.Form == form)
        .Select(sheet => new ParticipantAmount(sheet.Account, sheet[form.Columns[^1].Name].Sum()))
        .Where(total => total.Amount != 0).OrderBy(total => total.Participant, StringComparer.Ordinal);

    /// <summary>What has been paid into a pool so far, by hour.</summary>
    public decimal[] PoolByHour(string pool) => ByHour(column => Pools.ByLineItem[column.LineItem!] == pool);

    /// <summary>Has accounts pay an amount by their weights, exactly. If none has any weight, the pool's market account does.</summary>
    /// <param name="form">From <see cref="Form.Share"/>.</param>
    /// <param name="weights">One for each account. Those of zero or less are left out.</param>
    /// <param name="note">For each row, such as the zone that the pool is of.</param>
    public void Share(Form form, int interval, decimal amount, IEnumerable<(string Account, Fact Weight)> weights, string? note = null)
    {
        if (amount == 0)
            return;

        var sharing = weights.Where(share => share.Weight.Value > 0).OrderBy(share => share.Account, StringComparer.Ordinal).ToArray();
        if (sharing.Length == 0)
        {
            Carry(Unshared(form), interval, amount).Note(note);
            return;
        }

        var all = sharing.Sum(share => share.Weight.Value);
        foreach (var ((account, own), part) in sharing.Zip(Money.Share(amount, [.. sharing.Select(share => share.Weight.Value)])))
            Sheet(form, account).Add(interval, amount, own, all, part - Money.Cents(amount * own.Value / all)).Note(note);
    }

    /// <summary>Has the market's own account pay an amount, or with a negative one hold it.</summary>
    /// <param name="form">From <see cref="Form.Carry"/>.</param>
    public Sheet Carry(Form form, int interval, Fact amount)
    {
        var sheet = Sheet(form, Pools.MarketAccount(form.Columns[^1].LineItem!));
        return amount.Value == 0 ? sheet : sheet.Add(interval, amount);
    }

    /// <exception cref="UnsettledException">A pool does not sum to zero.</exception>
    public void RequireBalance()
    {
        foreach (var pool in Pools.ByLineItem.Values.Distinct())
        {
            if (PoolByHour(pool).Sum() is not 0 and var excess)
                throw new UnsettledException($"The {pool} pool is out by {excess:0.00}.");
        }
    }

    private Form Unshared(Form share) => _unshared.TryGetValue(share, out var form) ? form : _unshared[share] = Form.Carry(
        share.Columns[^1].LineItem!, $"{share.Columns[^1].Name}Unshared", share.Cadence, $"{share.Columns[0].Meaning}, which nobody was there to share");
}
