// Answers calls to the functions of the module that it is given.
const functions = import(process.argv[2]);
process.on('message', async ([name, argument]) => process.send(await (await functions)[name](argument)));
process.on('disconnect', () => process.exit());
