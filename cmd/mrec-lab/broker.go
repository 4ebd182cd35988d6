package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/cmd/mrec-lab/internal/broker"
)

func init() { addCommand(newBrokerCommand) }

func newBrokerCommand() *cobra.Command {
	var options broker.Options
	cmd := &cobra.Command{
		Use:   "broker",
		Short: "Run the broker at which experiments meet their workers",
		Long: `Run the broker at which experiments meet their workers: a NATS server with
JetStream, which keeps questions and answers in a folder. Started again on the
same folder and address, it carries on where it stopped.

An address that other machines can reach needs a token. Give the same one to the
broker, the workers and the experiment, as MREC_NATS_TOKEN or the setting nats_token.`,
		Example: "  mrec-lab broker\n  MREC_NATS_TOKEN=$(cat token) mrec-lab broker --listen 0.0.0.0:4222",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			opts, err := loadOptions(cmd)
			if err != nil {
				return err
			}
			options.Token = opts.NATS.Token
			options.Notice = func(message string) { fmt.Fprintln(opts.Stderr, "broker:", message) }
			if err = broker.Run(cmd.Context(), options); errors.As(err, new(broker.AddressError)) {
				return usageError{fmt.Errorf("--listen: %w", err)}
			}
			return err
		},
	}
	cmd.Flags().StringVar(&options.Listen, "listen", "127.0.0.1:4222", "listen at `ADDR`, a host and a port; port 0 picks a free one")
	cmd.Flags().StringVar(&options.Store, "store", "mrec-lab-broker", "keep questions and answers in `DIR`")
	return cmd
}
