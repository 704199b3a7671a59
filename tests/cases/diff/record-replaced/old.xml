<fleet>
  <boat>
    <called>Heron</called>
    <owner>Ferry company</owner>
    <berth>North pier</berth>
  </boat>
  <boat>
    <called>Otter</called>
    <owner>Pilots</owner>
    <berth>Inner basin</berth>
  </boat>
  <boat>
    <called>Tern</called>
    <owner>Sailing club</owner>
    <berth>Slipway</berth>
  </boat>
</fleet>
