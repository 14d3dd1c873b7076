exports.plugin = () => 'Nothing.\n';
