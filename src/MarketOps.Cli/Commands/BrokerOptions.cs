using System.CommandLine;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Commands;

/// <summary>The two options that say where a command finds RabbitMQ.</summary>
internal sealed class BrokerOptions
{
    private const string AddressVariable = "MARKETOPS_BROKER";
    private const string ManagementVariable = "MARKETOPS_BROKER_MANAGEMENT";

    private readonly Option<string> _address = new("--broker")
    {
        Description = $"The RabbitMQ to use, as amqp://USER:PASSWORD@HOST:PORT/VHOST with an administrator's account. [default: ${AddressVariable}]",
        HelpName = "URL",
    };

    private readonly Option<string> _management = new("--broker-management")
    {
        Description = $"That broker's management API, as http://HOST:PORT. [default: ${ManagementVariable}]",
        HelpName = "URL",
    };

    public BrokerOptions(Command command)
    {
        command.Add(_address);
        command.Add(_management);
    }

    /// <returns>Null when neither is given. No error quotes an address, which may hold a password.</returns>
    public Broker? Read(ParseResult parsed)
    {
        var address = parsed.GetValue(_address) ?? Environment.GetEnvironmentVariable(AddressVariable);
        var management = parsed.GetValue(_management) ?? Environment.GetEnvironmentVariable(ManagementVariable);
        if (string.IsNullOrEmpty(address) && string.IsNullOrEmpty(management))
            return null;
        if (!Uri.TryCreate(address, UriKind.Absolute, out var amqp) || amqp is not { Scheme: "amqp" or "amqps", Host: not "", Segments.Length: <= 2 }
            || amqp.UserInfo.Split(':') is not [not "", not ""])
        {
            throw new UsageException($"{_address.Name} (or {AddressVariable}) must be an address of the form amqp://USER:PASSWORD@HOST:PORT/VHOST.");
        }

        if (!Uri.TryCreate(management, UriKind.Absolute, out var http) || http is not { Scheme: "http" or "https", UserInfo: "" })
            throw new UsageException($"{_management.Name} (or {ManagementVariable}) must be the address of the broker's management API, of the form http://HOST:PORT.");
        return new(amqp, http);
    }
}
