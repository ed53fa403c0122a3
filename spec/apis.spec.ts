import { MODELS } from '../bench/apis/models';
import { play } from '../bench/apis/play';

const INPUTS = 70;
const LEFT = 20;

/** The model's limits, of which another client has used all but `LEFT` requests. A limit that the batch fits is left alone. */
function nearlySpent(model, phase) {
  const scratch = model.limits(phase);
  return model.limits(phase).map((limit, index) => {
    let room = 0;
    while (room < model.inputs && !scratch[index].wait(0, room)) scratch[index].take(0, 0, room++);
    if (room < model.inputs) for (let input = 0; input < room - LEFT; input++) limit.take(0, 0, input);
    return limit;
  });
}

/** A small batch that meets the same refusals as the whole one. A known rate holds only for a quota that is not shared. */
function cut(model) {
  if (model.needs?.rate) return { ...model, inputs: model.needs.rate.limit + INPUTS };
  return {
    ...model,
    inputs: INPUTS,
    limits: (phase) => nearlySpent(model, phase),
    outages: model.outages?.map((outage) => ({ ...outage, from: 0 })),
    bad: model.bad && { ...model.bad, every: INPUTS / 2 },
  };
}

// To play the whole batch of a model that fails here: npm run gauntlet:apis -- NAME --trace
it.each(MODELS)('loses no input to the model of $name, and delivers no refusal', async (model) => {
  const { lost, delivered, refused } = await play(cut(model), 1);

  expect({ lost, delivered }).toEqual({ lost: 0, delivered: 0 });
  // A cut that was never refused would show nothing. These two are within their limits by design.
  if (!['Meta Graph', 'Anthropic, 529s alone'].includes(model.name)) expect(refused).toBeGreaterThan(0);
});

describe('a play', () => {
  const refusing = (reply) => cut({ ...MODELS.find(({ name }) => name === 'Slack'), refusal: () => reply });

  it('counts a refusal that steady takes for a result', async () => {
    const result = await play(refusing({ status: 200, body: { busy: true } }), 1);

    expect(result).toMatchObject({ lost: 0, delivered: INPUTS - LEFT });
  });

  it('counts an input whose refusal steady takes for a lasting error', async () => {
    const result = await play(refusing({ status: 400, body: { busy: true } }), 1);

    expect(result).toMatchObject({ lost: INPUTS - LEFT, delivered: 0 });
  });
});
